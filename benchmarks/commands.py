"""Runs the `workbench` command in a new process, and measures it."""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

_SAMPLING_S = 0.5


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mb: float
    """The most memory that the command and its worker processes held together."""
    cpu_s: float

    def __add__(self, later):
        return Cost(self.seconds + later.seconds, max(self.peak_mb, later.peak_mb), self.cpu_s + later.cpu_s)

    def __str__(self):
        return (
            f"{self.seconds:.1f} s, {self.cpu_s:.1f} s of CPU, {self.cpu_s / self.seconds:.2f} cores busy, "
            f"peak memory {self.peak_mb:,.0f} MB"
        )


def run_command(*arguments, checkout=None):
    """Runs a command of this program, or of the release in the folder `checkout`. Paths must then be absolute."""
    command, shared_mb, ended = [sys.executable, "-m", "workbench", *arguments], [0.0], threading.Event()

    def watch():
        while not ended.wait(_SAMPLING_S):
            shared_mb.append(_memory_with_workers_mb(process.pid))

    start = time.perf_counter()
    # `python -m` looks in the working folder first.
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=checkout)
    threading.Thread(target=watch, daemon=True).start()
    _, status, usage = os.wait4(process.pid, 0)
    ended.set()
    assert status == 0, f"{command} failed"
    return Cost(time.perf_counter() - start, max(usage.ru_maxrss / 1e3, *shared_mb), usage.ru_utime + usage.ru_stime)


def _memory_with_workers_mb(pid):
    """Returns the memory of a process and its children, counting shared pages once. It is 0 if there is no child."""
    total_kb = 0
    with suppress(OSError):
        if children := Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            for each in (pid, *children):
                lines = Path(f"/proc/{each}/smaps_rollup").read_text().splitlines()
                total_kb += sum(int(line.split()[1]) for line in lines if line.startswith("Pss:"))
    return total_kb / 1e3


def new_and_build(folder, corpus, checkout=None):
    """Makes and builds a project, and returns the cost of each of the two commands."""
    folder, corpus = folder.absolute(), corpus.absolute()
    new = run_command("new", folder, "--corpus", corpus, checkout=checkout)
    return new, run_command("build", folder, checkout=checkout)


def disk_mb(folder):
    return sum(path.stat().st_size for path in folder.rglob("*")) / 1e6


def build_project(folder, corpus):
    """Gives a line about the time, memory and disk that it took."""
    new, build = new_and_build(folder, corpus)
    return f"new {new.seconds:.1f} s + build {build.seconds:.1f} s = {new + build}; disk {disk_mb(folder):,.0f} MB"
