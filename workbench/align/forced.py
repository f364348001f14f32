"""Lays a known text over a recording."""

from collections.abc import Sequence

import numpy as np

from workbench.align.acoustics import Acoustics
from workbench.align.network import AlignmentFailed, Network, word_network
from workbench.align.search import best_path, phones_along
from workbench.align.states import to_labels
from workbench.arrays import Floats, Ints
from workbench.errors import WorkbenchError
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Word
from workbench.speech.segmentation import Segmentation


def align(
    acoustics: Acoustics, frames: Floats, words: Sequence[Word], rate: int, sample_count: int, phoneset: PhoneSet
) -> Segmentation:
    """The likeliest pronunciations, pauses and boundaries. `frames` may be a stretch cut out of a recording."""
    phones, edges = follow(acoustics, frames, word_network(words, phoneset))
    try:
        return to_labels(phones, edges, rate, sample_count, phoneset)
    except WorkbenchError as error:
        raise AlignmentFailed(str(error)) from error


def follow(acoustics: Acoustics, frames: Floats, network: Network) -> tuple[Ints, Ints]:
    """The phones spoken, and the frames that part them."""
    path = best_path(acoustics, acoustics.hear(frames), network)
    if path is None:
        raise AlignmentFailed("the audio is too short for all the phones of its text")
    phones, edges = phones_along(network, path)
    return phones, _evened(phones, edges)


def _evened(phones: Ints, edges: Ints) -> Ints:
    """Nothing in the sound parts the two halves of a long vowel or consonant, so they share its time equally."""
    heard = np.flatnonzero(np.concatenate([[True], phones[1:] != phones[:-1], [True]]))
    return np.rint(np.interp(np.arange(len(edges)), heard, edges[heard])).astype(np.int64)
