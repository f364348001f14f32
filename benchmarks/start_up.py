"""Times from starting a process: `say` and the window, with full caches or with empty ones. Needs a display."""

import argparse
import compileall
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.building import built
from benchmarks.commands import run_command

CHECKOUT = Path(__file__).resolve().parents[1]
SENTENCE = "The quick brown fox jumps over 2 lazy dogs."

# The real entry point, which reports as soon as a sentence is in the lattice and has been painted.
# The panel is patched when the program itself comes to import it, which keeps the order of imports as it is.
WINDOW = """
import os, subprocess, sys
from workbench.cli.main import run_program

children = []

class Child(subprocess.Popen):
    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        children.append(self)

subprocess.Popen = Child

class Watcher:
    def find_spec(self, name, path, target):
        if name in ("workbench.ui.shell.workspaces.tune", "workbench.ui.shell.tune_workspace"):
            from workbench.ui.lattice.panel import LatticePanel
            paint = LatticePanel.paintEvent

            def paint_and_report(panel, event):
                paint(panel, event)
                if panel.model.speech.passage:
                    print("ready", flush=True)
                    # Waiting for a child adds its CPU time to our own.
                    for child in children:
                        child.kill()
                        child.wait()
                    os._exit(0)

            LatticePanel.paintEvent = paint_and_report

sys.meta_path.insert(0, Watcher())
run_program()
"""


@dataclass(frozen=True)
class Took:
    wall_s: float
    cpu_s: float

    def __str__(self):
        return f"{self.wall_s:.1f} s ({self.cpu_s:.1f} s of CPU)"


def timed(arguments, home, checkout=CHECKOUT, caches=None):
    """Runs Python on the code in `checkout`, until the window reports its first sentence or the command ends."""
    search_path = os.pathsep.join(filter(None, [str(checkout), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"WORKBENCH_HOME": str(home), "PYTHONPATH": search_path}
    if caches:
        environment |= {"NUMBA_CACHE_DIR": f"{caches}/numba", "WORKBENCH_CACHE": f"{caches}/workbench"}
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *arguments], env=environment, cwd=home, stdout=subprocess.PIPE)
    with process.stdout:
        if WINDOW in arguments:
            assert process.stdout.readline() == b"ready\n"
        else:
            process.stdout.read()
        wall_s = time.perf_counter() - start
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return Took(wall_s, usage.ru_utime + usage.ru_stime)


def window_start(project):
    with tempfile.TemporaryDirectory() as home:
        return timed(["-c", WINDOW, "open", Path(project).resolve()], home).wall_s


def cold_starts(checkout):
    """Returns the times of the first start, and of the first `say` with the demo's exported voice."""
    # An installer compiles the Python files too.
    compileall.compile_dir(checkout / "workbench", quiet=2)
    with tempfile.TemporaryDirectory() as home:
        first_start = timed(["-c", WINDOW], home, checkout, f"{home}/first")
        timed(["-m", "workbench", "export", "projects/demo", "--voice", "demo.voice"], home, checkout, f"{home}/first")
        say = ["-m", "workbench", "say", "demo.voice", SENTENCE, "-o", "said.wav"]
        return {"first start": first_start, "first say": timed(say, home, checkout, f"{home}/second")}


def compare_cold(checkouts, repeats):
    """The checkouts take turns, so that a busy machine slows them alike."""
    rounds = [[cold_starts(checkout) for checkout in checkouts] for _ in range(repeats)]
    for name in rounds[0][0]:
        now, *earlier = (
            Took(median(run[name].wall_s for run in runs), median(run[name].cpu_s for run in runs))
            for runs in zip(*rounds, strict=True)
        )
        print(f"{name}: {now}", *(f"against {then}, which is {now.wall_s / then.wall_s:.0%}" for then in earlier))


def time_warm(corpus):
    with built(corpus) as project, tempfile.TemporaryDirectory() as folder:
        say = ("say", project.folder, SENTENCE, "-o", f"{folder}/a.wav")
        for name, work in (
            ("say", lambda: run_command(*say).seconds),
            ("window usable", lambda: window_start(project.folder)),
        ):
            times_s = sorted(work() for _ in range(5))
            print(f"{name}: median {times_s[2]:.2f} s, best {times_s[0]:.2f} s", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, nargs="?", help="an English corpus or project, to time with full caches")
    parser.add_argument("--cold", action="store_true", help="time the first start and the first `say`")
    parser.add_argument("--against", metavar="FOLDER", type=Path, help="--cold, beside a checkout of another release")
    parser.add_argument("--repeats", type=int, default=1, help="give the median of so many cold starts")
    options = parser.parse_args()
    if options.against and not (options.against / "workbench").is_dir():
        parser.error(f"{options.against} is not a checkout")
    if options.corpus:
        time_warm(options.corpus)
    if options.cold or options.against or not options.corpus:
        compare_cold([CHECKOUT, *([options.against.resolve()] if options.against else [])], options.repeats)


if __name__ == "__main__":
    main()
