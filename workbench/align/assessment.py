"""How well labels agree with the models: phone by phone, and boundary by boundary."""

from dataclasses import dataclass

import numpy as np

from workbench.align.acoustics import Acoustics, Gaussians, Heard
from workbench.align.network import string_network
from workbench.align.search import best_path, phones_along
from workbench.align.states import States, edge_samples, frame_edges, state_lengths
from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.speech.phoneset import SILENCE_NUMBER, PhoneSet
from workbench.speech.segmentation import Segmentation

_LEEWAY_FRAMES = 50
_GAIN_MARGIN_FRAMES = 4


@dataclass(frozen=True, eq=False)
class Assessment:
    fit: Floats
    """For each phone, the log-likelihood ratio per frame against the best other phone: below 0 if that one wins."""
    heard: Ints
    """For each phone, the number of the phone that fits best between the same neighbours."""
    distance: Floats
    """For each phone, the mean squared deviation from its model: about 1, and far more for a sound unlike speech."""
    boundaries: Ints
    """The sample to which forced alignment would move each of `labels.bounds`, by 250 ms at most."""
    boundary_gain: Floats
    """The log-likelihood gained around each boundary by that move; never below 0."""


def assess(
    acoustics: Acoustics,
    frames: Floats,
    labels: Segmentation,
    rate: int,
    phoneset: PhoneSet,
    heard: Heard | None = None,
) -> Assessment:
    """Pass `heard` if the models have heard these frames already."""
    heard, phones = heard or acoustics.hear(frames), phoneset.encode(labels.phones)
    edges, network = frame_edges(labels, rate, len(frames)), string_network(phones)
    states, lengths = network.states, state_lengths(phones, edges)
    gaussians = acoustics.gaussians(states)
    scores, distances = _frame_scores(heard, gaussians, states, lengths)
    fit, winners = _contest(acoustics, heard, states, lengths)
    summed = _running(distances)
    distance = np.diff(summed[edges]) / np.maximum(np.diff(edges), 1)

    windows = np.column_stack([edges[:-1] - _LEEWAY_FRAMES, edges[1:] - 1 + _LEEWAY_FRAMES]).repeat(3, axis=0)
    path = best_path(acoustics, heard, network, windows)
    moved = edges if path is None else phones_along(network, path)[1]
    # Nothing in the sound parts two phones that are the same.
    doubled = np.flatnonzero(phones[1:] == phones[:-1]) + 1
    moved[doubled] = np.clip(edges[doubled], moved[doubled - 1], moved[doubled + 1])
    moved = np.maximum.accumulate(moved)
    gained = _running(_frame_scores(heard, gaussians, states, state_lengths(phones, moved))[0] - scores)
    margin = np.minimum(np.abs(moved - edges), _GAIN_MARGIN_FRAMES)
    first, last = np.minimum(moved, edges) - margin, np.maximum(moved, edges) + margin
    gain = np.maximum(gained.take(last, mode="clip") - gained.take(first, mode="clip"), 0)
    boundaries = np.where(moved == edges, labels.bounds, edge_samples(moved, rate, labels.bounds[-1]))
    return Assessment(fit, winners, distance, boundaries, gain)


def _running(values: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(values, dtype=np.float64)])


def _frame_scores(heard: Heard, gaussians: Gaussians, states: States, lengths: Ints) -> tuple[Floats, Floats]:
    """Each frame's log-likelihood in its state, and its mean squared deviation."""
    rows, dimensions = np.arange(len(lengths)).repeat(lengths), heard.observed.shape[1]
    gaps = gaussians.means.take(rows, axis=0)
    gaps -= heard.observed
    distances = np.einsum("ij,ij,ij->i", gaps, gaps, gaussians.precisions.take(rows, axis=0))
    is_pause = states.are_plain_pause[rows]
    scores = np.where(is_pause, heard.pause_scores, gaussians.log_peaks[rows] - 0.5 * distances)
    return scores, np.where(is_pause, heard.pause_distances, distances) / dimensions


def _contest(acoustics: Acoustics, heard: Heard, states: States, lengths: Ints) -> tuple[Floats, Ints]:
    """Try every phone in each labelled phone's place."""
    phones, plain = states.phones[::3], acoustics.plain
    totals = np.zeros((len(phones), acoustics.phone_count))
    _score_rivals(
        heard.observed,
        heard.pause_scores,
        plain.means,
        plain.precisions,
        plain.log_peaks,
        acoustics.shifts,
        acoustics.shift_rows,
        states.contexts,
        lengths,
        np.empty((2, heard.observed.shape[1]), np.float32),
        totals,
    )
    places, frame_counts = np.arange(len(phones)), lengths.reshape(-1, 3).sum(axis=1)
    own, winners = totals[places, phones], np.where(frame_counts > 0, totals.argmax(axis=1), phones)
    if acoustics.phone_count > 1:
        totals[places, phones] = -np.inf
    return (own - totals.max(axis=1)) / np.maximum(frame_counts, 1), winners


@kernel
def _score_rivals(
    observed: Floats,
    pause_scores: Floats,
    means: Floats,
    precisions: Floats,
    log_peaks: Floats,
    shifts: Floats,
    shift_rows: Ints,
    contexts: Ints,
    lengths: Ints,
    moments: Floats,
    totals: Floats,
) -> None:
    """A state's frames are reduced to their mean and variance, which is all that a Gaussian needs of them."""
    end = 0
    for state in range(len(lengths)):
        start, end = end, end + lengths[state]
        if start == end:
            continue
        share, as_pause = np.float32(1 / lengths[state]), 0.0
        for axis in range(observed.shape[1]):
            moments[0, axis] = moments[1, axis] = 0
        for frame in range(start, end):
            as_pause += pause_scores[frame]
            for axis in range(observed.shape[1]):
                moments[0, axis] += share * observed[frame, axis]
        for frame in range(start, end):
            for axis in range(observed.shape[1]):
                gap = observed[frame, axis] - moments[0, axis]
                moments[1, axis] += share * gap * gap
        for phone in range(totals.shape[1]):
            row = 3 * phone + state % 3
            shift, distance = shift_rows[row, contexts[state]], np.float32(0)
            for axis in range(observed.shape[1]):
                gap = moments[0, axis] - means[row, axis] - shifts[shift, axis]
                distance += (gap * gap + moments[1, axis]) * precisions[row, axis]
            is_pause = phone == SILENCE_NUMBER and contexts[state] <= SILENCE_NUMBER
            totals[state // 3, phone] += as_pause if is_pause else lengths[state] * (log_peaks[row] - 0.5 * distance)
