"""Shares work that is mostly Python among processes, since threads would only wait for each other's turn.

A worker is a fork of this process. So it starts within milliseconds and sees all our data, and only its results are
pickled. Work must therefore have no effect but its result, and must not use a database connection or a pipe of ours.
A fork is safe only on Linux and while no other thread runs. Anywhere else, the same work is done in this process.
"""

import ctypes
import gc
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from typing import BinaryIO, NoReturn, TypeVar

from workbench.progress import Progress, core_count, counted, in_parallel, one_blas_thread

Item = TypeVar("Item")
Result = TypeVar("Result")

FEWEST_ITEMS = 40
"""With fewer small items than this, workers cost more to start than they save."""
_MOST_WORKERS = 8
_PIPE_BYTES = 2**20
"""A worker waits when this many bytes of its results are unread, so results never pile up in memory."""
_SENDING_S = 0.025
"""Results are sent this often. Each sending wakes the parent, which takes a core from a worker."""
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_is_allowed = ContextVar("workers are allowed", default=False)


@contextmanager
def workers_allowed() -> Iterator[None]:
    """Lets the block fork. A command says this for itself, so that a program that uses our API is never forked."""
    token = _is_allowed.set(True)
    try:
        yield
    finally:
        _is_allowed.reset(token)


def can_fork() -> bool:
    # A progress bar keeps a thread, but that holds no lock which a worker needs.
    threads = [each for each in threading.enumerate() if not type(each).__module__.startswith("tqdm")]
    return _is_allowed.get() and sys.platform == "linux" and len(threads) == 1 and core_count() > 1


def in_processes(
    work: Callable[[Item], Result], items: Sequence[Item], stage: str, progress: Progress, *, or_threads: bool = False
) -> Iterator[Result]:
    """Maps `work` over `items` on all cores, in order. `or_threads` says that threads help where workers cannot."""
    if len(items) < FEWEST_ITEMS or not can_fork():
        if or_threads:
            yield from in_parallel(work, items, stage, progress)
        else:
            yield from map(work, counted(items, stage, progress))
        return
    steps = counted(items, stage, progress)
    # The first item loads the code and data that the work needs, and the workers inherit them.
    yield work(next(steps))
    with begun(work, items[1:], core_count()) as results:
        for _ in steps:
            yield next(results)


@contextmanager
def begun(work: Callable[[Item], Result], items: Sequence[Item], worker_count: int = 1) -> Iterator[Iterator[Result]]:
    """Starts workers on `items`, and yields an iterator of the results. The block can do other work before it asks.

    Whatever no worker delivers is done here when it is asked for. So an error is raised just as it is without workers,
    and a worker that was killed costs only time.
    """
    count = min(worker_count, len(items), _MOST_WORKERS) if can_fork() else 0
    with ExitStack() as stack:
        pipes: dict[int, BinaryIO] = {}
        if count:
            stack.enter_context(one_blas_thread())
        for number in range(count):
            with suppress(OSError):
                pipes[number] = stack.enter_context(_worker(work, items[number::count]))

        def result(at: int) -> Result:
            if pipes and (pipe := pipes.get(at % count)):
                try:
                    delivered: Result = pickle.load(pipe)
                except (EOFError, pickle.UnpicklingError):
                    del pipes[at % count]
                else:
                    return delivered
            return work(items[at])

        yield map(result, range(len(items)))


@contextmanager
def _worker(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[BinaryIO]:
    """Yields the pipe through which a new worker sends its results. The worker ends with the block."""
    import fcntl

    reading, writing = os.pipe()
    with os.fdopen(reading, "rb", _PIPE_BYTES) as results:
        with os.fdopen(writing, "wb", _PIPE_BYTES) as sink:
            with suppress(OSError):
                fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
            if not (pid := os.fork()):
                _serve(work, items, results, sink)
        try:
            yield results
        finally:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(pid, signal.SIGKILL)
                os.waitpid(pid, 0)


def _serve(work: Callable[[Item], Result], items: Sequence[Item], results: BinaryIO, sink: BinaryIO) -> NoReturn:
    """Lives a worker's whole life. If its parent dies, the pipe breaks, and that ends the worker too."""
    try:
        results.close()
        _is_allowed.set(False)
        # The collector would write to every inherited object, and each page that is written to has to be copied.
        gc.freeze()
        _keep_freed_memory()
        sent = time.monotonic()
        for item in items:
            pickle.dump(work(item), sink, pickle.HIGHEST_PROTOCOL)
            if time.monotonic() - sent > _SENDING_S:
                sink.flush()
                sent = time.monotonic()
        sink.flush()
    finally:
        os._exit(0)


def _keep_freed_memory() -> None:
    """Stops glibc from handing each recording's arrays back to the system, which took an eighth of the analysis."""
    with suppress(OSError, AttributeError):
        set_option = ctypes.CDLL(None).mallopt
        set_option(_M_TRIM_THRESHOLD, 64 * 2**20)
        set_option(_M_MMAP_THRESHOLD, 16 * 2**20)
