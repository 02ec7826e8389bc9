"""Wall time of `seislib run` for each default case and for all, cold (nothing compiled) and warm."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from seislib.runner.catalogue import bundled_names


def seconds(study: str, scratch: str) -> float:
    command = [sys.executable, "-m", "seislib", "run", study, "--force", "--quiet", "--out", f"{scratch}/reports"]
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env=os.environ | {"NUMBA_CACHE_DIR": f"{scratch}/numba"})
    return time.perf_counter() - start


def main() -> None:
    print(f"\n{'Report':26}{'cold (s)':>9}{'warm (s)':>10}")
    for study in (*bundled_names(), "--all"):
        with tempfile.TemporaryDirectory() as scratch:
            cold, *warm = (seconds(study, scratch) for _ in range(3))
        print(f"{study:26}{cold:9.1f}{statistics.median(warm):10.1f}", flush=True)


if __name__ == "__main__":
    main()
