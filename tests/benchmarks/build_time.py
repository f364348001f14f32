"""Time, memory and disk for importing and building a corpus, once the kernels are compiled."""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def timed(*arguments):
    """The seconds that one workbench command takes."""
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "workbench", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--runs", type=int, default=3, help="the first also compiles whatever is not compiled")
    options = parser.parse_args()
    for _ in range(options.runs):
        with tempfile.TemporaryDirectory() as folder:
            new_s, build_s = timed("new", folder, "--corpus", options.corpus), timed("build", folder)
            disk_mb = sum(path.stat().st_size for path in Path(folder).rglob("*")) / 1e6
            peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3
            print(f"new {new_s:.1f} s + build {build_s:.1f} s; disk {disk_mb:.0f} MB; peak memory {peak_mb:.0f} MB")


if __name__ == "__main__":
    main()
