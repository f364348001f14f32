"""Times from starting a process: `say`, the window, and with --cold the very first start. Needs a display."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.building import built
from benchmarks.commands import run_command

# The real entry point, which reports as soon as a sentence is in the lattice and has been painted.
# The panel is patched when the program itself comes to import it, which keeps the order of imports as it is.
WINDOW = """
import os, sys
from workbench.cli.main import run_program

class Watcher:
    def find_spec(self, name, path, target):
        if name == "workbench.ui.shell.workspaces.tune":
            from workbench.ui.lattice.panel import LatticePanel
            paint = LatticePanel.paintEvent

            def paint_and_report(panel, event):
                paint(panel, event)
                if panel.model.speech.passage:
                    print("ready", flush=True)
                    os._exit(0)

            LatticePanel.paintEvent = paint_and_report

sys.meta_path.insert(0, Watcher())
run_program()
"""


def window_start(project=None, cold=False):
    """With no project, the demo is built. If `cold`, nothing is compiled or cached."""
    with tempfile.TemporaryDirectory() as home:
        caches = {"NUMBA_CACHE_DIR": f"{home}/numba", "WORKBENCH_CACHE": f"{home}/cache"} if cold else {}
        command = [sys.executable, "-c", WINDOW, *(["open", project] if project else [])]
        start = time.perf_counter()
        environment = os.environ | {"WORKBENCH_HOME": home} | caches
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            assert process.stdout.readline() == b"ready\n"
            return time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="an English corpus or project")
    parser.add_argument("--cold", action="store_true")
    options = parser.parse_args()
    with built(options.corpus) as project, tempfile.TemporaryDirectory() as folder:
        say = ("say", project.folder, "The quick brown fox jumps over 2 lazy dogs.", "-o", f"{folder}/a.wav")
        for name, work in (
            ("say", lambda: run_command(*say).seconds),
            ("window usable", lambda: window_start(project.folder)),
        ):
            times_s = sorted(work() for _ in range(5))
            print(f"{name}: median {times_s[2]:.2f} s, best {times_s[0]:.2f} s", flush=True)
    if options.cold:
        print(f"first start with the demo, compiling included: {window_start(cold=True):.0f} s")


if __name__ == "__main__":
    main()
