"""Fills empty caches in a second process, so that a first start uses a second core.

Numba compiles one kernel at a time in each process. The second process compiles those that the command will soon call,
and the command finds them in Numba's cache. It starts only when the command meets a listed kernel that is not cached.
"""

import gc
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from workbench import claims
from workbench.locations import resource
from workbench.progress import core_count

ANALYSING, BUILDING, SPEAKING = "analysing", "building", "speaking"
"""These tasks are lists of kernels in `resources/kernels/`, which `benchmarks/compiling.py` writes."""
ENGLISH = "english"
"""This task makes the English dictionary's table and the letter-to-sound model."""
GIVE_WAY = "give-way"
"""The tasks after this one are not needed soon, so they run at a lower priority."""
DEMO = (ANALYSING, ENGLISH, BUILDING)

# The second process runs this alone, and never the script that started the first.
_PROGRAM = "import sys; sys.path[:] = sys.argv[2:]; from workbench.cli.head_start import work; work(sys.argv[1])"


@contextmanager
def head_start(*tasks: str) -> Iterator[None]:
    """Lets a second process do `tasks` in order, if they turn out to be needed. It ends when the block does."""
    once, owner = threading.Lock(), os.getpid()

    def start_if_listed(name: str) -> None:
        names = (f"workbench.{line.split()[0]}" for task in tasks for line in signatures(task))
        with suppress(OSError):
            if os.getpid() == owner and not once.locked() and name in names and once.acquire(blocking=False):
                cleanup.enter_context(_second_process(tasks))

    with ExitStack() as cleanup:
        if core_count() > 1 and sys.executable and not getattr(sys, "frozen", False):
            claims.watchers.append(start_if_listed)
            cleanup.callback(claims.watchers.remove, start_if_listed)
        yield


def signatures(task: str) -> list[str]:
    """Returns a line for each kernel of a task, as `dsp/kernel_signatures.py` writes them."""
    is_list = task in (ANALYSING, BUILDING, SPEAKING)
    return resource("kernels", f"{task}.txt").read_text("utf-8").splitlines() if is_list else []


@contextmanager
def _second_process(tasks: tuple[str, ...]) -> Iterator[None]:
    from subprocess import DEVNULL, PIPE, Popen

    command = [sys.executable, "-c", _PROGRAM, ",".join(tasks), *map(str, sys.path)]
    no_window = 0x08000000 if sys.platform == "win32" else 0
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    with Popen(command, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL, env=environment, creationflags=no_window) as second:
        try:
            yield
        finally:
            second.kill()


def work(tasks: str) -> None:
    """Runs in the second process. Whatever fails here is left to the first, which reports it if it fails there too."""
    gc.disable()
    # On Windows a read that waits on standard input holds up the loading of libraries, so the pipe is moved.
    threading.Thread(target=_end_with_parent, args=[os.dup(0)], daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for task in tasks.split(","):
        if task == GIVE_WAY and hasattr(os, "nice"):
            os.nice(5)
        elif task == ENGLISH:
            from workbench.text import english

            english.prepare()
        for line in signatures(task):
            with suppress(Exception):
                _compile_unless_claimed(line)
    os._exit(0)


def _compile_unless_claimed(line: str) -> None:
    from workbench.dsp.kernel_signatures import parse_signature

    kernel, arguments = parse_signature(line)
    if kernel.claim.take(wait=False):
        kernel.compile(arguments)


def _end_with_parent(pipe: int) -> None:
    """The parent writes nothing to the pipe, and the system closes it however the parent ends."""
    os.read(pipe, 1)
    os._exit(0)
