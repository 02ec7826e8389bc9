"""python -m seislib"""

import sys

from seislib.runner.cli import main

if __name__ == "__main__":
    sys.exit(main())
