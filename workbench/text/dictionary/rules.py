"""Letter-to-sound rules for the words that a dictionary lacks."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from workbench.arrays import Ints
from workbench.text.dictionary.symbols import PRIMARY, unmarked, without_boundaries
from workbench.text.letter_to_sound.alignment import align
from workbench.text.letter_to_sound.model import GraphoneModel
from workbench.text.letter_to_sound.ngram import count_ngrams

ACUTE = "\u0301"
_ORDER = 6
_MOST_WORDS = 60_000
_MOST_PAIRINGS = 8_000_000
"""Bounds the aligner's table, which has a cell for each letter with each pair of phones."""
_USUAL_SHARE = 0.6
_PLUS = re.compile(r"\+([аеёиоуыэюяєії])", re.IGNORECASE)
_STRESSED = re.compile(f"(?<=[аеёиоуыэюяєії]){ACUTE}")
_HANGUL = re.compile("[가-힣]+")


def with_stress_accents(text: str) -> str:
    """Turns a plus sign before a Cyrillic vowel, which marks stress, into the acute accent that means the same."""
    return _PLUS.sub(rf"\1{ACUTE}", text)


def without_stress_accents(word: str) -> str:
    return _STRESSED.sub("", word)


def letters_of(word: str) -> tuple[str, set[int]]:
    """Returns a word's letters as the rules see them, and the places of those that are marked as stressed."""
    word = _HANGUL.sub(lambda blocks: unicodedata.normalize("NFD", blocks[0]), word)
    stressed = {mark.start() - 1 - count for count, mark in enumerate(_STRESSED.finditer(word))}
    return without_stress_accents(word), stressed


@dataclass(frozen=True, eq=False)
class Rules:
    """Words whose letters are aligned with their phones. The model is counted from them when it is first needed.

    They are far smaller than the model, and any stream that has each graphone gives a sound model.
    """

    graphones: Sequence[str]
    stream: Ints
    has_word_stress: bool
    """Whether most words have exactly one primary stress."""

    @staticmethod
    def learn(entries: Mapping[str, Sequence[str]], phone_count: int) -> "Rules":
        words = [word for word in entries if " " not in word and word[0].isalpha()]
        words = words[:: len(words) // _MOST_WORDS + 1]
        pairs = [(letters_of(word)[0], without_boundaries(each)) for word in words for each in entries[word][:3]]
        uses = Counter("".join(letters for letters, _ in pairs))
        common = {letter for letter, _ in uses.most_common(_MOST_PAIRINGS // phone_count**2) if not letter.isspace()}
        pairs = [(letters, each) for letters, each in pairs if common.issuperset(letters)]
        stressed_once = sum(each.count(PRIMARY) == 1 for _, each in pairs)
        return Rules(*align(pairs, unmarked), stressed_once > _USUAL_SHARE * len(pairs))

    @cached_property
    def model(self) -> GraphoneModel:
        ngrams = count_ngrams(self.stream[::-1].astype("int64"), _ORDER)
        return GraphoneModel(self.graphones, ngrams, PRIMARY if self.has_word_stress else "")

    def guess(self, word: str) -> tuple[str, str]:
        """Returns a word's likeliest transcription, and the letters that the rules do not know.

        An unknown letter with an accent is read as it would be without.
        """
        letters, stressed = letters_of(word)
        knows = self.model.knows
        letters = "".join(each if knows(each) else unicodedata.normalize("NFD", each)[0] for each in letters)
        unknown = "".join(each for each in letters if not knows(each) and each.isalpha())
        return self.model.transcribe(letters, stressed), unknown
