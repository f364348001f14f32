"""What size of difference a test can detect, before anyone has listened."""

from dataclasses import dataclass
from math import comb, sqrt
from statistics import NormalDist

from workbench.listening.design.ordering import scored_sentences
from workbench.listening.model import Design, Kind

_ALPHA, _POWER = 0.05, 0.8


@dataclass(frozen=True)
class _Spread:
    """Assumed standard deviations of the difference between two systems, in the test's own unit."""

    answer: float
    listener: float
    sentence: float
    largest: float
    """The largest difference that the scale can show."""
    wording: str


_SPREADS = {
    Kind.OPINION: _Spread(1.0, 0.25, 0.3, 4, "a difference of about {:.1f} points"),
    Kind.COMPARISON: _Spread(1.1, 0.3, 0.4, 3, "a difference of about {:.1f} points"),
    Kind.MUSHRA: _Spread(18, 6, 7, 100, "a difference of about {:.0f} points in 100"),
    Kind.TYPING: _Spread(22, 2, 6, 100, "a difference of about {:.0f} points of error rate"),
    Kind.PREFERENCE: _Spread(47, 10, 12, 50, "a preference of about {:.0f}%"),
    Kind.ABX: _Spread(48, 8, 8, 50, "a difference that gives about {:.0f}% right answers"),
}


def detectable_size(design: Design, listeners: int) -> float:
    """For two or more listeners. In points, or percentage points above chance, as the analysis would test it."""
    spread, sentences = _SPREADS[design.kind], len(scored_sentences(design))
    # Nobody types a sentence twice, so the systems share the sentences out.
    answers_each = sentences / len(design.systems) if design.kind is Kind.TYPING else sentences
    noise = spread.answer**2 / (listeners * answers_each)
    by_listener, by_sentence = spread.listener**2 / listeners + noise, spread.sentence**2 / sentences
    variance = by_listener + by_sentence
    freedom = variance**2 / (by_listener**2 / (listeners - 1) + (by_sentence + noise) ** 2 / max(sentences - 1, 1))
    tail = _ALPHA / max(comb(len(design.systems), 2), 1) / (1 if design.kind is Kind.ABX else 2)
    stretch = (design.points - 1) / 4 if design.kind is Kind.OPINION else 1
    return (t_quantile(1 - tail, freedom) + t_quantile(_POWER, freedom)) * sqrt(variance) * stretch


def detectable_difference(design: Design, listeners: int) -> str:
    if len(design.systems) < 2:
        return "With one system, the test gives a score but no comparison."
    if not design.sentences:
        return "A test without sentences can detect no difference."
    if listeners < 2:
        return "One listener's answers say nothing sure about other listeners: it takes at least two."
    spread, size = _SPREADS[design.kind], detectable_size(design, listeners)
    if size >= (design.points - 1 if design.kind is Kind.OPINION else spread.largest):
        return f"With {listeners} listeners, even a large difference may go undetected: add listeners or sentences."
    chance = 50 if design.kind in (Kind.PREFERENCE, Kind.ABX) else 0
    return (
        f"With {listeners} listeners, it should detect {spread.wording.format(chance + size)} "
        f"({_POWER:.0%} power at the {_ALPHA:.0%} level, if listeners and sentences vary moderately)."
    )


def t_quantile(share: float, freedom: float) -> float:
    """Student's, by Fisher's series: a little low below 3 degrees of freedom, but far closer than the spreads are.

    SciPy's would hold up the form that shows this for the time it takes to import.
    """
    z = NormalDist().inv_cdf(share)
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return sum(term / freedom**power for power, term in enumerate(terms))
