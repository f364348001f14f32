"""Pronunciations for unknown words, from an n-gram model of letters paired with their phones.

Words are read from the end, because English stress is mostly set by the suffix.
"""

import io
import re
from collections.abc import Mapping, Sequence

import numpy as np

from workbench.text.english.cache import CachedTable
from workbench.text.english.dictionary import all_entries
from workbench.text.letter_to_sound.alignment import align
from workbench.text.letter_to_sound.model import GraphoneModel
from workbench.text.letter_to_sound.ngram import Ngrams, count_ngrams

_ORDER = 7


class Rules(GraphoneModel):
    def __init__(self, data: bytes) -> None:
        """`data` comes from `learn`."""
        file = io.BytesIO(data)
        graphones, keys, probabilities, backoffs, shorter = (np.load(file, allow_pickle=False) for _ in range(5))
        super().__init__(graphones.tolist(), Ngrams(keys, probabilities, backoffs, shorter, len(graphones)), "1")


def learn(entries: Mapping[str, Sequence[str]]) -> bytes:
    """Learn rules from words and their transcriptions."""
    is_plain = re.compile("[a-z']+").fullmatch
    pairs = [(word, each) for word in entries if is_plain(word) for each in entries[word]]
    # A word with far more phones than letters is an abbreviation.
    pairs = [(word, each) for word, each in pairs if each.count(" ") < min(len(word) + 2, 2 * len(word) - 1)]
    graphones, stream = align(pairs, lambda phone: phone.rstrip("012"))
    ngrams = count_ngrams(stream[::-1].copy(), _ORDER)
    file = io.BytesIO()
    for array in (np.array(graphones), ngrams.keys, ngrams.log_probabilities, ngrams.log_backoffs, ngrams.shorter):
        np.save(file, array, allow_pickle=False)
    return file.getvalue()


RULES = CachedTable("letter-to-sound-1", lambda: learn(all_entries()), Rules)
