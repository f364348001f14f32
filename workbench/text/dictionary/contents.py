"""A dictionary with its phones and its rules, and the form in which a project or a voice file stores it."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from workbench.errors import WorkbenchError
from workbench.formats.phoneset_file import format_phoneset, parse_phoneset
from workbench.progress import Progress
from workbench.speech.phoneset import PhoneSet
from workbench.text.dictionary.rules import Rules, with_stress_accents, without_stress_accents
from workbench.text.dictionary.symbols import Notation, is_token
from workbench.text.dictionary.table import WordTable
from workbench.text.segmentation import folded

_LARGEST_PART = 1 << 28
_REPORT_EVERY = 5000
_DAMAGED = "its dictionary is damaged"


@dataclass(frozen=True, eq=False)
class Dictionary:
    words: WordTable
    rules: Rules
    phoneset: PhoneSet
    stored: Mapping[str, Any]
    """The same as JSON."""

    @staticmethod
    def of(entries: Mapping[str, Sequence[str]], labelled: PhoneSet | None, progress: Progress) -> "Dictionary":
        """Makes a dictionary from words and their variants in the user's symbols, and learns its rules.

        `labelled` holds the phones of the corpus's labels, if it has any.
        """
        notation = Notation(entries, labelled)
        listed: dict[str, list[str]] = {}
        for number, (word, variants) in enumerate(entries.items()):
            if number % _REPORT_EVERY == 0:
                progress("Reading the dictionary", number, len(entries))
            if said := [each for each in map(notation.transcription, variants) if each]:
                key = folded(with_stress_accents(word))
                for form in {key, without_stress_accents(key)}:
                    # An entry that is spelled just so goes before one that has capitals or a stress mark.
                    others = listed.get(form, [])
                    listed[form] = list(dict.fromkeys(said + others if word == form else others + said))
        if not listed:
            raise WorkbenchError("none of its words has a phone that is a speech sound")
        progress("Learning letter-to-sound rules", 0, 1)
        words, rules = WordTable.of(listed), Rules.learn(listed, len(notation.phoneset))
        stored = {
            "phoneset": format_phoneset(notation.phoneset),
            "words": _packed(words.data),
            "graphones": list(rules.graphones),
            "alignments": _packed(rules.stream.astype("<i4").tobytes()),
            "has_word_stress": rules.has_word_stress,
        }
        return Dictionary(words, rules, notation.phoneset, stored)

    @staticmethod
    def from_stored(stored: Any) -> "Dictionary":
        """Returns the dictionary in JSON that anyone may have written. Entries are checked as they are looked up."""
        try:
            phoneset, graphones = parse_phoneset(stored["phoneset"]), list(stored["graphones"])
            words, stream = WordTable(_unpacked(stored["words"])), np.frombuffer(_unpacked(stored["alignments"]), "<i4")
            is_sound = (
                len(words) > 0
                and stream[0] == stream[-1] == stream.min() == 0
                and stream.max() == len(graphones) - 1
                and np.bincount(stream).all()
                and all(is_token(token, phoneset) for each in graphones for token in each[2:].split())
            )
            rules = Rules(graphones, stream, bool(stored["has_word_stress"]))
        except (WorkbenchError, LookupError, TypeError, ValueError, AttributeError, zlib.error) as error:
            raise WorkbenchError(_DAMAGED) from error
        if not is_sound:
            raise WorkbenchError(_DAMAGED)
        return Dictionary(words, rules, phoneset, stored)

    @cached_property
    def checksum(self) -> int:
        return zlib.crc32("".join(str(self.stored[key]) for key in sorted(self.stored)).encode())

    def look_up(self, word: str) -> list[str]:
        """Returns the transcriptions of a word in the form that `folded` gives it, or none if it is not listed."""
        variants = self.words.look_up(word)
        for syllable in (part.split() for variant in variants for part in variant.split(" . ")):
            if not syllable or not all(is_token(token, self.phoneset) for token in syllable):
                raise WorkbenchError(f"the dictionary's entry for {word!r} is damaged")
        return variants


def _packed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 4)).decode()


def _unpacked(text: str) -> bytes:
    inflater = zlib.decompressobj()
    data = inflater.decompress(base64.b64decode(text), _LARGEST_PART)
    if not inflater.eof:
        raise ValueError("cut short, or too large")
    return data
