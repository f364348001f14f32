"""Measures how much too early or too late the labels of a corpus are, all together.

Trained models would learn a constant offset along with the phones, so none is used. Instead the labels are slid along
the sound, to the place where knowing a frame's phone says most about its spectrum and energy.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.align.observations import ENERGY, FLOOR_DB
from workbench.align.training import Labelled
from workbench.dsp.framing import FRAMES_PER_S
from workbench.speech.phoneset import SILENCE_NUMBER

_FURTHEST_FRAMES = 2 * FRAMES_PER_S
_LEAST_FRAMES = 5
"""Conventions for placing a boundary differ by up to 20 ms, so a smaller offset than this is no fault."""
_FEWEST_PHONES = 100
_MOST_PHONES = 2500
_LEAST_GAIN = 1.1
_LEAST_PEAK = 1.6
_CEPSTRA = 6


def label_offset_s(examples: Sequence[Labelled]) -> float:
    """Returns how late the labels are, in seconds. It is negative if they are early, and 0 if they are in place.

    It is also 0 if there are too few labels to tell, or if they fit at no offset.
    """
    total = sum(len(each.phones) for each in examples)
    if total < _FEWEST_PHONES:
        return 0.0
    offsets = np.arange(-_FURTHEST_FRAMES, _FURTHEST_FRAMES + 1)
    count = 1 + max(int(each.phones.max()) for each in examples)
    sums, sizes = np.zeros((count, len(offsets), _CEPSTRA + 1)), np.zeros((count, len(offsets), 1))
    for example in examples[:: total // _MOST_PHONES + 1]:
        values = np.column_stack([example.frames[:, :_CEPSTRA], np.maximum(example.frames[:, ENERGY], FLOOR_DB)])
        values = (values - values.mean(axis=0)) / (values.std(axis=0) + 1e-6)
        running = np.vstack([np.zeros(values.shape[1]), np.cumsum(values, axis=0)])
        edges = np.clip(example.edges[: _MOST_PHONES + 1, None] - offsets, 0, len(values))
        for phone, start, end in zip(example.phones.tolist(), edges, edges[1:], strict=False):
            if phone != SILENCE_NUMBER:
                sums[phone] += running[end] - running[start]
                sizes[phone, :, 0] += end - start
    between = (np.square(sums) / np.maximum(sizes, 1)).sum(axis=0)
    explained = (between - np.square(sums.sum(axis=0)) / np.maximum(sizes.sum(axis=0), 1)).sum(axis=1)
    best = int(explained.argmax())
    stands_out = explained[best] > max(_LEAST_GAIN * explained[_FURTHEST_FRAMES], _LEAST_PEAK * np.median(explained))
    return float(offsets[best] / FRAMES_PER_S) if stands_out and abs(offsets[best]) >= _LEAST_FRAMES else 0.0


def moved_earlier(example: Labelled, seconds: float) -> Labelled:
    """Returns an example whose boundaries are that much earlier, as far as the recording reaches."""
    inner = np.clip(example.edges[1:-1] - round(seconds * FRAMES_PER_S), 0, len(example.frames))
    return replace(example, edges=np.concatenate([[0], inner, [len(example.frames)]]))
