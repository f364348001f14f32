"""How slow work reports progress, is cancelled, and uses all cores."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager
from itertools import accumulate
from typing import TypeAlias, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

Progress: TypeAlias = Callable[[str, int, int], None]
"""Called with the stage's name, steps done and steps in all. It may raise `Cancelled`."""

BAR_STEPS = 1000


def silent(stage: str, done: int, total: int) -> None:
    """Report to nobody."""


def counted(items: Sequence[Item], stage: str, progress: Progress) -> Iterator[Item]:
    """Go through `items`, reporting each."""
    for done, item in enumerate(items):
        progress(stage, done, len(items))
        yield item
    if items:
        progress(stage, len(items), len(items))


def as_one_bar(progress: Progress, stages: Mapping[str, float]) -> Progress:
    """Returns a `Progress` that reports every stage under its own name, but as a part of one whole that never shrinks.

    `stages` gives the stages in order, each with its share of the time. One that is not listed, or that comes round
    again, leaves the bar where it is.
    """
    starts = dict(zip(stages, accumulate(stages.values(), initial=0.0), strict=False))
    whole, reached = sum(stages.values()), 0

    def report(stage: str, done: int, total: int) -> None:
        nonlocal reached
        if stage in stages:
            position = starts[stage] + stages[stage] * min(done / max(total, 1), 1)
            reached = max(reached, round(BAR_STEPS * position / whole))
        progress(stage, reached, BAR_STEPS)

    return report


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def one_blas_thread() -> AbstractContextManager[object]:
    """Our matrices are small, so BLAS's own threads would only fight ours for the cores."""
    from threadpoolctl import threadpool_limits

    limit: AbstractContextManager[object] = threadpool_limits(1)
    return limit


def in_parallel(
    work: Callable[[Item], Result], items: Sequence[Item], stage: str, progress: Progress
) -> Iterator[Result]:
    """Map `work` over `items` on all cores, in order, holding only a few results at a time."""
    cores = core_count()
    pending: deque[Future[Result]] = deque()
    with one_blas_thread(), ThreadPoolExecutor(cores) as pool:
        try:
            for done in counted(range(len(items)), stage, progress):
                ahead = items[done + len(pending) : done + 4 * cores]
                pending.extend(pool.submit(work, item) for item in ahead)
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()
