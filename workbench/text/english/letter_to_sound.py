"""Pronunciations for unknown words, from an n-gram model of letters paired with their phones.

Words are read from the end, because English stress is mostly set by the suffix.
"""

import io
import re
from collections.abc import Mapping, Sequence

import numpy as np

from workbench.arrays import Ints
from workbench.text.english.cache import CachedTable
from workbench.text.english.dictionary import all_entries
from workbench.text.letter_to_sound.alignment import align
from workbench.text.letter_to_sound.ngram import Ngrams, count_ngrams

_ORDER = 7
_BEAM = 24
_STRESS_PENALTY = 8.0
"""For a word without a primary stress, and for each one after the first."""


class Rules:
    def __init__(self, data: bytes) -> None:
        """`data` comes from `learn`."""
        file = io.BytesIO(data)
        graphones, keys, probabilities, backoffs, shorter = (np.load(file, allow_pickle=False) for _ in range(5))
        self._ngrams = Ngrams(keys, probabilities, backoffs, shorter, len(graphones))
        self._phones: list[str] = [graphone[2:] for graphone in graphones.tolist()]
        self._primaries = np.array([phones.count("1") for phones in self._phones])
        letters = graphones.astype("U1")
        self._choices = {letter: np.flatnonzero(letters == letter) for letter in set(letters.tolist())}

    def transcribe(self, word: str) -> str:
        """The likeliest transcription of lower-case letters, by beam search. It is empty if all are silent."""
        nodes: Ints = np.ones(1, np.int64)
        scores, primaries = np.zeros(1), np.zeros(1, np.int64)
        trail = []
        for choices in (self._choices[letter] for letter in reversed(word) if letter in self._choices):
            origins, picks = np.divmod(np.arange(len(nodes) * len(choices)), len(choices))
            graphones = choices[picks]
            steps, nodes = self._ngrams.advance(nodes[origins], graphones)
            scores, primaries = scores[origins] + steps, primaries[origins] + self._primaries[graphones]
            kept = np.argsort(_STRESS_PENALTY * np.maximum(primaries - 1, 0) - scores, kind="stable")[:_BEAM]
            nodes, scores, primaries = nodes[kept], scores[kept], primaries[kept]
            trail.append((origins[kept], graphones[kept]))
        scores += self._ngrams.advance(nodes, np.zeros_like(nodes))[0]
        best = np.argmax(scores - _STRESS_PENALTY * np.abs(primaries - 1))
        phones = []
        for origins, graphones in reversed(trail):
            phones += self._phones[graphones[best]].split()
            best = origins[best]
        return " ".join(phones)


def learn(entries: Mapping[str, Sequence[str]]) -> bytes:
    """Learn rules from words and their transcriptions."""
    is_plain = re.compile("[a-z']+").fullmatch
    graphones, stream = align([(word, each) for word in entries if is_plain(word) for each in entries[word]])
    ngrams = count_ngrams(stream[::-1].copy(), _ORDER)
    file = io.BytesIO()
    for array in (np.array(graphones), ngrams.keys, ngrams.log_probabilities, ngrams.log_backoffs, ngrams.shorter):
        np.save(file, array, allow_pickle=False)
    return file.getvalue()


RULES = CachedTable("letter-to-sound-1", lambda: learn(all_entries()), Rules)
