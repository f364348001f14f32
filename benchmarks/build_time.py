"""Time, memory and disk for importing and building a corpus, once the kernels are compiled."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.commands import build_project


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--runs", type=int, default=3, help="the first also compiles whatever is not compiled")
    options = parser.parse_args()
    for _ in range(options.runs):
        with tempfile.TemporaryDirectory() as folder:
            print(build_project(Path(folder), options.corpus), flush=True)


if __name__ == "__main__":
    main()
