"""Labels on the frame grid, where each phone has three states: its onset, its middle and its offset."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.speech.phoneset import SILENCE_NUMBER, PhoneSet
from workbench.speech.segmentation import Segmentation

NO_CONTEXT = -1
ONSET, MIDDLE, OFFSET = range(3)
_LONGEST_EDGE = 8
_LONGEST_PAUSE_EDGE = 3


@dataclass(frozen=True)
class States:
    """An onset depends on the phone before it, and an offset on the phone after it."""

    phones: Ints
    parts: Ints
    contexts: Ints

    @staticmethod
    def of(phones: Ints) -> "States":
        """Three for each phone of a string."""
        contexts = np.full((len(phones), 3), NO_CONTEXT)
        contexts[1:, ONSET], contexts[:-1, OFFSET] = phones[:-1], phones[1:]
        return States(phones.repeat(3), np.arange(3 * len(phones)) % 3, contexts.ravel())

    @property
    def are_plain_pause(self) -> Bools:
        """Which are silence that borders on no speech."""
        return np.asarray((self.phones == SILENCE_NUMBER) & (self.contexts <= SILENCE_NUMBER))


def longest_edges(phones: Ints) -> Ints:
    """The most frames that each phone's onset, or its offset, may take."""
    return np.where(phones == SILENCE_NUMBER, _LONGEST_PAUSE_EDGE, _LONGEST_EDGE)


def state_lengths(phones: Ints, edges: Ints) -> Ints:
    """Frames in each of `States.of(phones)`: thirds, but the middle of a long phone takes more."""
    lengths = np.empty((len(phones), 3), np.int64)
    whole = edges[1:] - edges[:-1]
    lengths[:, ONSET] = np.minimum((whole + 1) // 3, longest_edges(phones))
    lengths[:, OFFSET] = lengths[:, ONSET]
    lengths[:, MIDDLE] = whole - 2 * lengths[:, ONSET]
    return lengths.ravel()


def frame_edges(labels: Segmentation, rate: int, frame_count: int) -> Ints:
    """Each phone's first frame, then `frame_count`. A frame belongs to the phone that holds its centre."""
    edges = np.minimum(-(-np.array(labels.bounds, np.int64) * FRAMES_PER_S // rate), frame_count)
    edges[0], edges[-1] = 0, frame_count
    return edges


def edge_samples(edges: Ints, rate: int, sample_count: int) -> Ints:
    """Boundaries fall midway between the centres of two frames."""
    bounds = np.minimum((2 * edges.astype(np.int64) - 1) * rate // (2 * FRAMES_PER_S), sample_count)
    bounds[0], bounds[-1] = 0, sample_count
    return bounds


def to_labels(phones: Ints, edges: Ints, rate: int, sample_count: int, phoneset: PhoneSet) -> Segmentation:
    """Pauses in a row become one."""
    bounds = edge_samples(edges, rate, sample_count)
    kept = bounds[1:] > bounds[:-1]
    phones, starts = phones[kept], bounds[:-1][kept]
    kept = np.r_[True, (phones[1:] != SILENCE_NUMBER) | (phones[:-1] != SILENCE_NUMBER)]
    names = tuple(phoneset.names[phone] for phone in phones[kept].tolist())
    return Segmentation((*starts[kept].tolist(), sample_count), names)
