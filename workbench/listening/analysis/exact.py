"""The exact binomial test and interval, and Holm's correction."""

from collections.abc import Sequence

from workbench.listening.analysis.crossed import ALPHA


def binomial_p(successes: int, trials: int, one_sided: bool = False) -> float:
    """Against a chance of one half."""
    from scipy.special import betainc

    count = successes if one_sided else max(successes, trials - successes)
    tail = float(betainc(count, trials - count + 1, 0.5)) if count else 1.0
    return tail if one_sided else min(2 * tail, 1.0)


def binomial_interval(successes: int, trials: int) -> tuple[float, float]:
    """Clopper and Pearson's."""
    from scipy.special import betaincinv

    failures = trials - successes
    low = float(betaincinv(successes, failures + 1, ALPHA / 2)) if successes else 0.0
    return low, float(betaincinv(successes + 1, failures, 1 - ALPHA / 2)) if failures else 1.0


def holm(ps: Sequence[float | None]) -> list[float | None]:
    """A test that could not be made does not count."""
    ranked = sorted((p, at) for at, p in enumerate(ps) if p is not None)
    corrected, highest = list(ps), 0.0
    for rank, (p, at) in enumerate(ranked):
        corrected[at] = highest = max(highest, min(p * (len(ranked) - rank), 1.0))
    return corrected
