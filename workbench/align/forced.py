"""Lays a known text over a recording."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.align.acoustics import Acoustics
from workbench.align.network import AlignmentFailed, Network, word_network
from workbench.align.search import best_path, phones_along
from workbench.align.states import to_labels
from workbench.align.timing import retimed
from workbench.arrays import Floats, Ints
from workbench.errors import WorkbenchError
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Word
from workbench.speech.segmentation import Segmentation

_PAUSE_HANDICAP = 0.1
"""Per frame and dimension. Without it pauses take weak fricatives, bursts and the ends of words."""


def align(
    acoustics: Acoustics, frames: Floats, words: Sequence[Word], rate: int, sample_count: int, phoneset: PhoneSet
) -> Segmentation:
    """The likeliest pronunciations, pauses and boundaries. `frames` may be a stretch cut out of a recording."""
    phones, edges = follow(acoustics, frames, word_network(words, phoneset), phoneset)
    try:
        return to_labels(phones, edges, rate, sample_count, phoneset)
    except WorkbenchError as error:
        raise AlignmentFailed(str(error)) from error


def follow(acoustics: Acoustics, frames: Floats, network: Network, phoneset: PhoneSet) -> tuple[Ints, Ints]:
    """The phones spoken, and the frames that part them."""
    heard = acoustics.hear(frames)
    heard = replace(heard, pause_scores=heard.pause_scores - np.float32(_PAUSE_HANDICAP * heard.observed.shape[1]))
    path = best_path(acoustics, heard, network)
    if path is None:
        raise AlignmentFailed("the audio is too short for all the phones of its text")
    phones, edges = phones_along(network, path)
    return phones, retimed(acoustics, heard, phones, edges, phoneset)
