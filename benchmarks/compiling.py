"""The CPU time that compiling each kernel takes, as the demo is built and speaks with empty caches."""

import argparse
import gc
import os
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from workbench.cli.head_start import ANALYSING, BUILDING, SPEAKING
from workbench.locations import resource

TRIAL = "dsp.lanes.vector._trial "


@dataclass(frozen=True)
class Compiled:
    signature: str
    seconds: float


def record_compiling(into):
    """Appends each kernel to `into` once it is compiled. Its time includes that of the functions that it calls."""
    from numba.core import event

    from workbench.dsp.kernel_signatures import format_signature

    began = []

    class Timer(event.Listener):
        def on_start(self, _):
            began.append(time.thread_time())

        def on_end(self, ended):
            seconds = time.thread_time() - began.pop()
            if not began:
                into.append(Compiled(format_signature(ended.data["dispatcher"].py_func, ended.data["args"]), seconds))

    event.register("numba:compile", Timer())


def compiled_by_task(folder):
    """Returns each task's kernels in the order in which they are first called."""
    compiled = []
    record_compiling(compiled)
    from workbench import load_voice
    from workbench.project.demo import create_demo

    with create_demo(folder) as project:
        project.build()
    built = len(compiled)
    load_voice(folder).say("The quick brown fox jumps over 2 lazy dogs.")
    return {
        ANALYSING: [each for each in compiled[:built] if each.signature.startswith("dsp.")],
        BUILDING: [each for each in compiled[:built] if not each.signature.startswith("dsp.")],
        SPEAKING: [each for each in compiled if each.signature.startswith(TRIAL)] + compiled[built:],
    }


def in_working_order(task, kernels):
    """Kernels that the command needs at once are taken from the far end, so that the two processes meet in the middle.

    The slowest goes first, lest the command be left waiting for it.
    """
    if task == BUILDING:
        return kernels
    slowest = max(kernels[1:], key=lambda each: each.seconds)
    return [slowest, *(each for each in reversed(kernels) if each is not slowest)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="renew the lists of kernels in resources/kernels")
    options = parser.parse_args()
    gc.disable()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = f"{folder}/numba"
        tasks = compiled_by_task(Path(folder, "demo"))
    for task, kernels in tasks.items():
        print(f"{task}: {sum(each.seconds for each in kernels):.1f} s")
        for each in kernels:
            print(f"  {each.seconds:.2f} s  {each.signature.split()[0]}")
        if options.write:
            lines = "".join(f"{each.signature}\n" for each in in_working_order(task, kernels))
            resource("kernels", f"{task}.txt").write_text(lines, "utf-8")


if __name__ == "__main__":
    main()
