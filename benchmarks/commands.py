"""Runs the `workbench` command in a new process, and measures it."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mb: float


def run_command(*arguments):
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "workbench", *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1e3)


def build_project(folder, corpus):
    """Gives a line about the time, memory and disk that it took."""
    new, build = run_command("new", folder, "--corpus", corpus), run_command("build", folder)
    disk_mb = sum(path.stat().st_size for path in folder.rglob("*")) / 1e6
    return (
        f"new {new.seconds:.1f} s + build {build.seconds:.1f} s = {new.seconds + build.seconds:.1f} s; "
        f"disk {disk_mb:,.0f} MB; peak memory {max(new.peak_mb, build.peak_mb):,.0f} MB"
    )
