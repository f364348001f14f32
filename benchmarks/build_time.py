"""Time, memory and disk for importing and building a corpus, once the kernels are compiled.

With --against, an earlier release takes turns with this one, so that both meet the same load on the machine.
"""

import argparse
import tempfile
from dataclasses import astuple
from pathlib import Path

import numpy as np

from benchmarks.commands import Cost, disk_mb, new_and_build

_NOW, _EARLIER = "this checkout", "earlier release"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--runs", type=int, default=3, help="counted runs, after one that compiles the kernels")
    parser.add_argument("--against", type=Path, metavar="FOLDER", help="a checkout of an earlier release")
    options = parser.parse_args()
    if options.against and not (options.against / "workbench" / "__main__.py").is_file():
        parser.error(f"{options.against} is not a checkout of Voice Workbench")
    checkouts = ({_EARLIER: options.against} if options.against else {}) | {_NOW: Path(__file__).parent.parent}
    costs = {name: [] for name in checkouts}
    for run in range(options.runs + 1):
        for name, checkout in checkouts.items():
            with tempfile.TemporaryDirectory() as folder:
                new, build = new_and_build(Path(folder), options.corpus, checkout)
                what, size = f"run {run}" if run else "not counted", disk_mb(Path(folder))
            print(f"{name}, {what}: {new + build}; new alone {new.seconds:.1f} s; disk {size:,.0f} MB", flush=True)
            if run:
                costs[name].append(astuple(new + build))
    medians = {name: Cost(*np.median(each, axis=0)) for name, each in costs.items() if each}
    for name, median in medians.items():
        print(f"{name}, median: {median}")
    if _EARLIER in medians:
        now, earlier = medians[_NOW], medians[_EARLIER]
        print(f"{now.seconds / earlier.seconds:.0%} of the time, and {now.cpu_s / earlier.cpu_s:.0%} of the CPU time")


if __name__ == "__main__":
    main()
