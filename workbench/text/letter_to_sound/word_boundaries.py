"""Finds which of a recording's phones belong to each word of its text, with no dictionary to go by.

Each letter stands for up to four phones, and the gap between two words for a pause or for nothing. The probabilities
are learned from all the recordings together, by expectation maximisation.
"""

from collections.abc import Sequence

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.progress import Progress, counted
from workbench.speech.phoneset import SILENCE

GAP, PUNCTUATED_GAP = " ", "\n"
_MOST = 4
_ITERATIONS = 12
_SAMPLE_CELLS = 4_000_000
"""The probabilities are estimated on about so many pairs of a letter and a phone."""
_FIRST_GUESS = (0.1, 1.0, 0.05, 0.005, 0.001)
_UNLIKELY = 1e-9
_WORST_FIT = 1.0
"""A recording whose log probability per phone is so far below the median is taken not to say its text."""


def phones_by_letter(pairs: Sequence[tuple[str, Sequence[str]]], progress: Progress) -> list[list[int] | None]:
    """Returns for each (letters, phones) the number of phones that each letter stands for, or None if they do not fit.

    The letters have a gap at either end and between words. No two pauses may be neighbours.
    """
    letter_numbers, phone_numbers = {GAP: 0, PUNCTUATED_GAP: 1}, {SILENCE: 0}
    coded = [
        (
            np.array([letter_numbers.setdefault(each, len(letter_numbers)) for each in letters], np.int64),
            np.array([phone_numbers.setdefault(each, len(phone_numbers)) for each in phones], np.int64),
        )
        for letters, phones in pairs
    ]
    lengths = np.tile(_FIRST_GUESS, (len(letter_numbers), 1))
    sounds = np.full((len(letter_numbers), _MOST + 1, _MOST, len(phone_numbers)), 1 / len(phone_numbers))
    sample = coded[:: sum(len(letters) * len(phones) for letters, phones in coded) // _SAMPLE_CELLS + 1]
    for _ in counted(range(_ITERATIONS), "Learning pronunciations", progress):
        _keep_pauses_in_gaps(lengths, sounds)
        length_counts, sound_counts = np.tile(_FIRST_GUESS, (len(lengths), 1)), np.full_like(sounds, 0.01)
        for letters, phones in sample:
            _count(letters, phones, _steps(letters, phones, lengths, sounds), length_counts, sound_counts)
        lengths = length_counts / length_counts.sum(axis=1, keepdims=True)
        sounds = sound_counts / sound_counts.sum(axis=3, keepdims=True)
    _keep_pauses_in_gaps(lengths, sounds)
    taken = [np.zeros(len(letters), np.int64) for letters, _ in coded]
    fits = [
        _best_path(_steps(letters, phones, lengths, sounds), each) / len(phones)
        for (letters, phones), each in zip(coded, taken, strict=True)
    ]
    least = np.median([fit for fit in fits if np.isfinite(fit)] or [0]) - _WORST_FIT
    return [each.tolist() if fit >= least else None for each, fit in zip(taken, fits, strict=True)]


def _keep_pauses_in_gaps(lengths: Floats, sounds: Floats) -> None:
    lengths[:2, 2:], sounds[:2], sounds[:2, :, :, 0], sounds[2:, :, :, 0] = 0, 0, 1, _UNLIKELY


@kernel
def _steps(letters: Ints, phones: Ints, lengths: Floats, sounds: Floats) -> Floats:
    """Returns (letters, phones + 1, _MOST + 1): the probability that a letter takes so many phones from a place on."""
    steps = np.zeros((len(letters), len(phones) + 1, _MOST + 1))
    for row in range(len(letters)):
        for start in range(len(phones) + 1):
            for count in range(min(_MOST, len(phones) - start) + 1):
                step = lengths[letters[row], count]
                for slot in range(count):
                    step *= sounds[letters[row], count, slot, phones[start + slot]]
                steps[row, start, count] = step
    return steps


@kernel
def _count(letters: Ints, phones: Ints, steps: Floats, length_counts: Floats, sound_counts: Floats) -> None:
    """Adds one recording's expected counts, by the forward-backward algorithm with each row scaled to sum to 1."""
    rows, places = len(letters), len(phones) + 1
    forward, backward, scales = np.zeros((rows + 1, places)), np.zeros((rows + 1, places)), np.zeros(rows)
    forward[0, 0] = 1.0
    for row in range(rows):
        for start in range(places):
            for count in range(min(_MOST + 1, places - start)):
                arriving = forward[row, start] * steps[row, start, count]
                forward[row + 1, start + count] += arriving
                scales[row] += arriving
        if scales[row] < 1e-200:
            return
        for start in range(places):
            forward[row + 1, start] /= scales[row]
    if forward[rows, places - 1] < 1e-200:
        return
    backward[rows, places - 1] = 1 / forward[rows, places - 1]
    for row in range(rows - 1, -1, -1):
        for start in range(places):
            if forward[row, start] < 1e-250:
                continue
            for count in range(min(_MOST + 1, places - start)):
                onward = steps[row, start, count] * backward[row + 1, start + count] / scales[row]
                backward[row, start] += onward
                share = forward[row, start] * onward
                if share > 1e-6:
                    length_counts[letters[row], count] += share
                    for slot in range(count):
                        sound_counts[letters[row], count, slot, phones[start + slot]] += share


@kernel
def _best_path(steps: Floats, taken: Ints) -> float:
    """Fills in how many phones each letter takes on the likeliest path, and returns that path's log probability."""
    rows, places, _ = steps.shape
    best, counts = np.full((rows + 1, places), -np.inf), np.zeros((rows + 1, places), np.int64)
    best[0, 0] = 0.0
    for row in range(rows):
        for start in range(places):
            for count in range(_MOST + 1):
                if steps[row, start, count] > 0 and best[row, start] > best[row + 1, start + count]:
                    score = best[row, start] + np.log(steps[row, start, count])
                    if score > best[row + 1, start + count]:
                        best[row + 1, start + count], counts[row + 1, start + count] = score, count
    place = places - 1
    for row in range(rows, 0, -1):
        taken[row - 1] = counts[row, place]
        place -= counts[row, place]
    return float(best[rows, places - 1])
