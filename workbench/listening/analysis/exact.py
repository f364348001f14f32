"""The exact binomial test and interval, and Holm's correction.

SciPy's statistics are slow to import, so they are imported only when a test's answers are analysed.
"""

from collections.abc import Sequence

from workbench.listening.analysis.crossed import ALPHA


def binomial_p(successes: int, trials: int, one_sided: bool = False) -> float:
    """Returns the p of the exact binomial test against a chance of one half.

    The one-sided test asks whether there are more successes than chance would give. With no trials, as when every
    answer was a tie, p is 1.
    """
    from scipy.stats import binomtest

    if not trials:
        return 1.0
    return float(binomtest(successes, trials, alternative="greater" if one_sided else "two-sided").pvalue)


def binomial_interval(successes: int, trials: int) -> tuple[float, float]:
    """Returns Clopper and Pearson's exact interval for the chance of success. It needs at least one trial."""
    from scipy.stats import binomtest

    low, high = binomtest(successes, trials).proportion_ci(1 - ALPHA, method="exact")
    return float(low), float(high)


def holm(ps: Sequence[float | None]) -> list[float | None]:
    """Returns the ps corrected for their number by Holm's method. None, a test that was not made, does not count."""
    ranked = sorted((p, at) for at, p in enumerate(ps) if p is not None)
    corrected, highest = list(ps), 0.0
    for rank, (p, at) in enumerate(ranked):
        corrected[at] = highest = max(highest, min(p * (len(ranked) - rank), 1.0))
    return corrected
