"""Pronounces a word with an n-gram model of graphones, which are letters paired with their phones.

Words are read from the end, because in many languages the suffix sets the stress.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from workbench.arrays import Ints
from workbench.text.letter_to_sound.ngram import Ngrams

_BEAM = 24
_STRESS_PENALTY = 8.0
"""For a word without a primary stress, and for each one after the first."""


class GraphoneModel:
    def __init__(self, graphones: Sequence[str], ngrams: Ngrams, primary: str) -> None:
        """`graphones` come from `align`, and `ngrams` are counted on its stream reversed.

        `primary` is the mark of primary stress in a phone. It is empty if words need not have exactly one.
        """
        self._ngrams = ngrams
        self._phones = [graphone[2:] for graphone in graphones]
        self._primaries = np.array([phones.count(primary) if primary else 0 for phones in self._phones])
        numbers = defaultdict(list)
        for number, graphone in enumerate(graphones):
            numbers[graphone[:1]].append(number)
        self._choices = {letter: np.array(each) for letter, each in numbers.items()}

    def knows(self, letter: str) -> bool:
        return letter in self._choices

    def transcribe(self, word: str, stressed: Collection[int] = ()) -> str:
        """Returns the likeliest phones of lower-case letters, by beam search. It is empty if all are silent.

        `stressed` holds the places of letters that are known to bear the stress. Unknown letters are passed over.
        """
        nodes: Ints = np.ones(1, np.int64)
        scores, primaries = np.zeros(1), np.zeros(1, np.int64)
        trail = []
        for at in (at for at in reversed(range(len(word))) if self.knows(word[at])):
            choices = self._choices[word[at]]
            fitting = choices[(self._primaries[choices] > 0) == (at in stressed)] if stressed else choices
            choices = fitting if len(fitting) else choices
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
