"""Finds the words, syllables and stress of labelled phones, which often differ from the dictionary's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.speech.phoneset import SILENCE, PhoneSet
from workbench.speech.reading import Pronunciation, Word, phones_of
from workbench.speech.transcription import PAUSE, Transcription, append_word, without_words

_GAP_COST = 0.7
_BAND = 300
_SAME, _EXTRA, _MISSING = 0, 1, 2


@dataclass(frozen=True)
class Match:
    transcription: Transcription
    """The labelled phones, each given a word."""
    expected: tuple[str | None, ...]
    """For each labelled phone, the dictionary's phone in its place; None where it has none there."""
    mismatch: float
    """The edit cost per phone: 0 where labels and text agree, and over 0.4 where they are unrelated."""


def match_words(phones: Sequence[str], words: Sequence[Word], phoneset: PhoneSet) -> Match:
    if not words:
        return Match(without_words(phones, phoneset), tuple(phones), 0.0)
    choices = [word.pronunciations[0] for word in words]
    match = _match(phones, words, choices, phoneset)
    better = list(choices)
    for number, first, stop in match.transcription.word_spans():
        variants, heard = words[number].pronunciations, list(phones[first:stop])
        if len(variants) > 1 and heard != phones_of(variants[0]):
            better[number] = min(variants, key=lambda variant: _align(heard, phones_of(variant), phoneset)[1])
    return match if better == choices else _match(phones, words, better, phoneset)


def _match(phones: Sequence[str], words: Sequence[Word], choices: list[Pronunciation], phoneset: PhoneSet) -> Match:
    expected = [PAUSE]
    for number, pronunciation in enumerate(choices):
        append_word(expected, number, pronunciation)
        expected.append(PAUSE)
    (partners, places), cost = _align(phones, [token.phone for token in expected], phoneset)
    tokens = []
    for at, (phone, place) in enumerate(zip(phones, places.tolist(), strict=True)):
        # A phone that fell on a pause joins the next word if it follows a silence, and otherwise the last.
        place = min(max(place, 1), len(expected) - 2)
        if expected[place] is PAUSE:
            place += 1 if at and phones[at - 1] == SILENCE else -1
        owner = expected[place]
        tokens.append(PAUSE if phone == SILENCE else owner if owner.phone == phone else owner._replace(phone=phone))
    wanted = tuple(expected[partner].phone if partner >= 0 else None for partner in partners.tolist())
    spoken = max(len(expected) - len(words) - 1, sum(phone != SILENCE for phone in phones))
    return Match(Transcription(tuple(tokens), tuple(words)), wanted, cost / spoken)


def _align(heard: Sequence[str], expected: Sequence[str], phoneset: PhoneSet) -> tuple[Ints, float]:
    """As (2, heard): each heard phone's partner among the expected or -1, and the last expected phone passed."""
    result = np.empty((2, len(heard)), np.int64)
    band = min(len(expected), _BAND + len(expected) // max(len(heard), 1))
    moves, (above, here) = np.empty((len(heard) + 1, 2 * band + 1), np.uint8), np.empty((2, len(expected) + 1))
    numbers = phoneset.encode(heard), phoneset.encode(expected)
    return result, _edit_path(*numbers, phoneset.distances, band, moves, above, here, result)


@kernel
def _edit_path(
    heard: Ints, expected: Ints, distances: Floats, band: int, moves: Ints, above: Floats, here: Floats, result: Ints
) -> float:
    """Edit distance within `band` of the diagonal. An expected silence, number 0, is free to leave out."""
    rows, columns = len(heard), len(expected)
    above_first = above_last = 0
    for row in range(rows + 1):
        centre = row * columns // max(rows, 1)
        first, last = max(centre - band, 0), min(centre + band, columns)
        for column in range(first, last + 1):
            best, move = (0.0 if row == 0 and column == 0 else np.inf), _SAME
            if row and above_first < column <= above_last + 1:
                a, b = heard[row - 1], expected[column - 1]
                if (a == 0) == (b == 0):
                    best = above[column - 1] + distances[a, b]
            if row and above_first <= column <= above_last and above[column] + _GAP_COST < best:
                best, move = above[column] + _GAP_COST, _EXTRA
            if column > first:
                skipping = here[column - 1] + (_GAP_COST if expected[column - 1] else 0.0)
                if skipping < best:
                    best, move = skipping, _MISSING
            here[column], moves[row, column - centre + band] = best, move
        above, here, above_first, above_last = here, above, first, last
    row, column = rows, columns
    while row:
        move = moves[row, column - row * columns // rows + band]
        if move != _MISSING:
            row -= 1
            result[0, row], result[1, row] = (column - 1 if move == _SAME else -1), column - 1
        if move != _EXTRA:
            column -= 1
    return float(above[columns])
