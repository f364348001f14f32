"""Each listener's trials: shuffled, and balanced both within a listener and from one to the next.

Orders are not stored but worked out again, for a listener who resumes and for every returned file. So the order that a
design and a number give must never change.
"""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations
from typing import TypeVar

from workbench.listening.model import Design, Kind, Trial

Item = TypeVar("Item")

# Whether the pair is swapped, and which of the two is X. Any four in a row hold each combination once.
_ARRANGEMENTS = ((False, 0), (True, 1), (False, 1), (True, 0))


def trials_for(design: Design, order: int) -> list[Trial]:
    """The trials of the listener with this order number, practice first."""
    ranked = shuffled(scored_sentences(design), design.seed, "ranks")
    scored = [trial for rank, sentence in enumerate(ranked) for trial in _trials_of(design, sentence, rank, order)]
    practice = _practice(design, scored, order)
    last = practice[-1].sentence if practice else None
    return practice + _spread(shuffled(scored, design.seed, "trials", order), last)


def scored_sentences(design: Design) -> range:
    """Nobody can type a sentence afresh a second time, so a typing test keeps its last ones for practice."""
    count = len(design.sentences)
    return range(max(count - design.practice_trials, min(count, 1)) if design.kind is Kind.TYPING else count)


def shuffled(items: Iterable[Item], *seed: object) -> list[Item]:
    """By hashes, because a listener who resumes after a library was upgraded must get the same order."""

    def lot(numbered: tuple[int, Item]) -> bytes:
        return hashlib.sha256("/".join(map(str, (*seed, numbered[0]))).encode()).digest()

    return [item for _, item in sorted(enumerate(items), key=lot)]


def _trials_of(design: Design, sentence: int, rank: int, order: int) -> list[Trial]:
    names = [system.name for system in design.systems]
    if design.kind is Kind.OPINION:
        return [Trial(sentence, (name,)) for name in names]
    if design.kind is Kind.TYPING:
        return [Trial(sentence, (names[(rank + order) % len(names)],))]
    if design.kind is Kind.MUSHRA:
        return [Trial(sentence, _latin_row(names, rank, order, design.seed), design.reference)]
    trials = []
    for number, (first, second) in enumerate(combinations(names, 2)):
        is_swapped, x = _ARRANGEMENTS[(rank + number + order) % len(_ARRANGEMENTS)]
        pair = (second, first) if is_swapped else (first, second)
        trials.append(Trial(sentence, pair, pair[x] if design.kind is Kind.ABX else ""))
    return trials


def _latin_row(names: list[str], rank: int, order: int, seed: int) -> tuple[str, ...]:
    """Each system takes each place once in as many sentences, or listeners, as there are systems."""
    count = len(names)
    square = (seed, rank // count, order // count)
    symbols = shuffled(names, *square, "symbols")
    # With the columns in their natural order, a system's neighbours would always be the same.
    return tuple(symbols[(rank + order + column) % count] for column in shuffled(range(count), *square, "columns"))


def _practice(design: Design, scored: list[Trial], order: int) -> list[Trial]:
    if design.kind is Kind.TYPING:
        spare = range(len(scored), len(design.sentences))
        trials = [_trials_of(design, sentence, sentence, order)[0] for sentence in spare]
    else:
        # Taking turns among the systems lets the listener hear the range of quality before anything counts.
        waiting, trials = shuffled(scored, design.seed, "practice", order), []
        while waiting and len(trials) < design.practice_trials:
            repeats = [_repeats(trial, trials) for trial in waiting]
            trials.append(waiting.pop(repeats.index(min(repeats))))
    return [replace(trial, is_practice=True) for trial in trials]


def _repeats(trial: Trial, earlier: list[Trial]) -> tuple[int, int]:
    """How often its sentence, and its systems, came before."""
    return (
        sum(each.sentence == trial.sentence for each in earlier),
        sum(set(each.systems) == set(trial.systems) for each in earlier),
    )


def _spread(trials: list[Trial], last: int | None) -> list[Trial]:
    """Keep to the order given, except that no sentence comes twice in a row unless it must."""
    waiting, left, spread = list(trials), Counter(trial.sentence for trial in trials), []
    while waiting:
        commonest = max(left, key=left.__getitem__)
        if commonest != last and 2 * left[commonest] > len(waiting):
            at = next(at for at, trial in enumerate(waiting) if trial.sentence == commonest)
        else:
            at = next((at for at, trial in enumerate(waiting) if trial.sentence != last), 0)
        spread.append(waiting.pop(at))
        last = spread[-1].sentence
        left[last] -= 1
    return spread
