"""Time and memory to read synthetic records of one and of ten million samples, each in a process of its own."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from seislib import Record
from seislib.records import write_record

READ = """
import sys, time
from seislib import read_record
def memory(key):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith(key)) / 1000
before, start = memory("VmRSS"), time.perf_counter()
read_record(sys.argv[1], units="g", dt=0.005)
print(f"{time.perf_counter() - start:9.2f}{memory('VmHWM') - before:13.0f}")
"""


def main() -> None:
    print(f"\n{'Reading':10}{'samples':>12}{'file (MB)':>11}{'time (s)':>9}{'memory (MB)':>13}")
    for ending in (".AT2", ".csv", ".txt"):
        for count in (1_000_000, 10_000_000):
            with tempfile.TemporaryDirectory() as scratch:
                path = Path(scratch, f"noise{ending}")
                write_record(path, Record(np.random.default_rng(1).normal(size=count), 0.005, units="m/s2"))
                found = subprocess.run([sys.executable, "-c", READ, path], check=True, capture_output=True, text=True)
                print(f"{ending:10}{count:12,}{path.stat().st_size / 1e6:11.0f}{found.stdout}", end="")


if __name__ == "__main__":
    main()
