"""Which listeners count. No rule that excludes looks at which of the compared systems a listener favoured."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.formats.ratings import Rating, Ratings
from workbench.listening.analysis.outcomes import PAIRED, correlation, outcomes_of
from workbench.listening.model import Kind
from workbench.plurals import count_of

_TRANSPARENT = 90
_MOST_LAPSES = 0.15
_FEWEST_TO_JUDGE = 10


@dataclass(frozen=True)
class Standing:
    listener: str
    n: int
    included: bool
    passes: bool
    """What screening alone would decide."""
    reasons: tuple[str, ...]
    """Why they fail, and then anything else worth a look."""


def screen(ratings: Ratings) -> list[Standing]:
    by_listener: dict[str, list[Rating]] = {name: [] for name in ratings.unanswered}
    for rating in ratings.rows:
        by_listener.setdefault(rating.listener, []).append(rating)
    constant = {name for name, rows in by_listener.items() if _is_constant(rows, ratings.kind)}
    # If most give one answer throughout, that is how the systems sound. Of another tool's test we know too little.
    excludes_constant = bool(ratings.kind) and 2 * len(constant) < len(by_listener)
    good_anchors, dissent = _good_anchors(ratings), _dissent(ratings)
    standings = []
    for name, rows in sorted(by_listener.items()):
        faults = list(_mushra_faults(rows, ratings, good_anchors))
        remarks: list[str] = []
        if name in constant:
            (faults if excludes_constant else remarks).append("gave the same answer every time")
        if name in dissent:
            remarks.append(f"disagrees with the others (r = {dissent[name]:.2f})")
        if left := ratings.unanswered.get(name):
            remarks.append(f"unfinished, with {count_of(left, 'trial')} to go")
        standings.append(
            Standing(name, len(rows), ratings.decisions.get(name, not faults), not faults, (*faults, *remarks))
        )
    return standings


def _is_constant(rows: Sequence[Rating], kind: str) -> bool:
    scores = {each.score for each in rows}
    if len(rows) < _FEWEST_TO_JUDGE or len(scores) > 1 or kind == Kind.ABX:
        return False
    if kind in PAIRED:
        # Hearing no difference is an honest answer, and so is always choosing A if A was always the same system.
        return scores != {0} and bool({each.system for each in rows} & {each.versus for each in rows})
    return scores == {100} if kind == Kind.TYPING else True


def _good_anchors(ratings: Ratings) -> set[tuple[str, str]]:
    """Anchors' sentences that over a quarter of the panel found transparent: there the anchor is at fault."""
    heard = [each for each in ratings.rows if ratings.roles.get(each.system) == "anchor"]
    counts = Counter((each.system, each.sentence) for each in heard)
    high = Counter((each.system, each.sentence) for each in heard if each.score > _TRANSPARENT)
    return {key for key, count in high.items() if count > counts[key] / 4}


def _mushra_faults(rows: Sequence[Rating], ratings: Ratings, good_anchors: set[tuple[str, str]]) -> Iterator[str]:
    for system, role in sorted(ratings.roles.items()):
        heard = [each for each in rows if each.system == system]
        if role == "reference":
            lapses, fault = sum(each.score < _TRANSPARENT for each in heard), "the hidden reference below"
        else:
            lapses = sum(each.score > _TRANSPARENT and (system, each.sentence) not in good_anchors for each in heard)
            fault = f"{system} above"
        if lapses > _MOST_LAPSES * len(heard):
            yield f"rated {fault} {_TRANSPARENT} in {lapses} of {len(heard)} trials"


def _dissent(ratings: Ratings) -> dict[str, float]:
    """Listeners whose scores run against the others' means. Dropping them would manufacture agreement."""
    if not ratings.rows or ratings.kind in (Kind.ABX, Kind.TYPING):
        return {}
    scale = min(each.scale for each in ratings.rows)
    outcomes = outcomes_of([each for each in ratings.rows if each.scale == scale], ratings.kind)
    numbers: dict[tuple[int, str, str], int] = defaultdict(lambda: len(numbers))
    keys = zip(outcomes.sentences.tolist(), outcomes.systems, outcomes.opponents, strict=True)
    stimuli, values = np.array([numbers[key] for key in keys]), outcomes.centred()
    others = np.bincount(stimuli)[stimuli] - 1
    panel = (np.bincount(stimuli, values)[stimuli] - values) / np.maximum(others, 1)
    dissent = {}
    for number, name in enumerate(outcomes.listener_names):
        own = (outcomes.listeners == number) & (others >= 3)
        answers = own.sum() / (2 if ratings.kind in PAIRED else 1)
        r = correlation(values[own], panel[own]) if answers >= _FEWEST_TO_JUDGE else None
        if r is not None and r < -1 / np.sqrt(answers):
            dissent[name] = r
    return dissent
