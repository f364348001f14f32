"""Moves boundaries to where both the sound and the phones' lengths are likely.

The search knows nothing of length. Where two phones sound alike, as a vowel and an /l/ do, it lets one take nearly all
of the other, and models trained on the result learn to do the same.
"""

import numpy as np

from workbench.align.acoustics import Acoustics, Heard, log_likelihood
from workbench.align.network import FEWEST_FRAMES
from workbench.align.states import States, longest_edges
from workbench.arrays import Array, Bools, Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.speech.phoneset import SILENCE_NUMBER, Phone, PhoneSet

_LEEWAY_FRAMES = 20
_STIFFNESS = 14.0
"""The cost of a squared error in log length, which is multiplied by the square root of the models' dimensions."""
_FINAL_LENGTHENING = 0.4
_TEMPO_PRIOR = 5
"""How many phones weigh as much as the belief that the tempo is usual."""


def retimed(acoustics: Acoustics, heard: Heard, phones: Ints, edges: Ints, phoneset: PhoneSet) -> Ints:
    """`edges` are from the search. Each phone is parted into states as it is in training."""
    states, frame_count = States.of(phones), len(heard.observed)
    gaussians, moved = acoustics.gaussians(states), edges.copy()
    _retime(
        heard.observed,
        heard.pause_scores,
        gaussians.means,
        gaussians.precisions,
        gaussians.log_peaks,
        states.are_plain_pause,
        longest_edges(phones),
        _expected_log_lengths(phones, edges, phoneset),
        _STIFFNESS * np.sqrt(heard.observed.shape[1]) * (phones != SILENCE_NUMBER),
        np.log(np.maximum(np.arange(np.diff(edges).max() + 2 * _LEEWAY_FRAMES + 1), 1)),
        np.zeros((3, frame_count + 1)),
        np.full((len(edges), 2 * _LEEWAY_FRAMES + 1), -np.inf),
        np.zeros((len(edges), 2 * _LEEWAY_FRAMES + 1), np.int64),
        moved,
    )
    return _evened(phones, moved)


def _expected_log_lengths(phones: Ints, edges: Ints, phoneset: PhoneSet) -> Floats:
    """In frames, at this recording's tempo. They are not learnt, as the aligner would learn its own mistakes."""
    expected = np.log([_usual_frames(phone) for phone in phoneset.phones])[phones]
    is_last = np.append(phones[1:] == SILENCE_NUMBER, True)
    is_last_nucleus = np.append(is_last[1:], False) & phoneset.nuclei[phones]
    expected += _FINAL_LENGTHENING * (is_last | is_last_nucleus)
    excess = (np.log(np.diff(edges)) - expected)[phones != SILENCE_NUMBER]
    return np.asarray(expected + excess.sum() / (len(excess) + _TEMPO_PRIOR))


def _usual_frames(phone: Phone) -> float:
    if phone.is_nucleus:
        return 22 if phone.long else 15
    if phone.kind == "affricate":
        return 22
    if phone.kind == "fricative":
        return 14 if phone.voiced else 20
    if phone.kind == "stop":
        return 12 if phone.voiced else 17
    return 14


def _evened(phones: Ints, edges: Ints) -> Ints:
    """Nothing in the sound parts the two halves of a long vowel or consonant, so they share its time equally."""
    heard = np.flatnonzero(np.concatenate([[True], phones[1:] != phones[:-1], [True]]))
    return np.rint(np.interp(np.arange(len(edges)), heard, edges[heard])).astype(np.int64)


@kernel
def _retime(
    observed: Floats,
    pause_scores: Floats,
    means: Floats,
    precisions: Floats,
    log_peaks: Floats,
    is_pause: Bools,
    longest: Ints,
    expected: Floats,
    stiffness: Floats,
    logs: Floats,
    running: Floats,
    totals: Floats,
    trace: Array,
    edges: Ints,
) -> None:
    """Moves `edges` in place. `totals` and `trace` have a row for each edge and a column for each move of it."""
    totals[0, _LEEWAY_FRAMES] = 0.0
    for place in range(len(edges) - 1):
        earliest_start, earliest_end = edges[place] - _LEEWAY_FRAMES, edges[place + 1] - _LEEWAY_FRAMES
        first, last = max(earliest_start, 0), min(edges[place + 1] + _LEEWAY_FRAMES, len(observed))
        for part in range(3):
            state, running[part, first] = 3 * place + part, 0.0
            for frame in range(first, last):
                spoken = log_likelihood(observed, frame, means, precisions, log_peaks, state)
                score = pause_scores[frame] if is_pause[state] else spoken
                running[part, frame + 1] = running[part, frame] + score
        for end in range(max(earliest_end, 0), last + 1):
            best, choice = -np.inf, 0
            for start in range(first, min(edges[place] + _LEEWAY_FRAMES, end - FEWEST_FRAMES) + 1):
                edge, excess = min((end - start + 1) // 3, longest[place]), logs[end - start] - expected[place]
                total = totals[place, start - earliest_start] - stiffness[place] * excess * excess
                total += running[0, start + edge] - running[0, start]
                total += running[1, end - edge] - running[1, start + edge]
                total += running[2, end] - running[2, end - edge]
                if total > best:
                    best, choice = total, start - earliest_start
            totals[place + 1, end - earliest_end], trace[place + 1, end - earliest_end] = best, choice
    move = _LEEWAY_FRAMES
    for place in range(len(edges) - 1, 0, -1):
        edges[place] += move - _LEEWAY_FRAMES
        move = trace[place, move]
