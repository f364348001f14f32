"""English as a `Language`. Its front end is the package `text.english`."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from workbench.formats.phoneset_file import builtin_phoneset
from workbench.speech.labels import Interval
from workbench.speech.phone_symbols import ENGLISH_NOTATIONS, is_noise, without_marks
from workbench.speech.phoneset import PhoneSet
from workbench.speech.phrasing import Juncture
from workbench.speech.reading import Break, Pronunciation, Reading, Word
from workbench.speech.syllables import is_english_onset
from workbench.text.languages.base import Language
from workbench.text.languages.label_fit import GOOD_FIT, label_fit

TIMIT_CLOSURES = {f"{stop}cl": stop for stop in "pbtdkg"}
_CLOSED_AS = {"ch": "t", "jh": "d"}
"""The stop whose closure TIMIT writes before each affricate."""


class English(Language):
    """Its phones are ARPAbet's. Labels may also be in IPA, in SAMPA or in the style of TIMIT."""

    code = "en"
    name = "English"
    greeting = "Hello, and welcome. Please type a sentence, and I will read it to you."
    has_word_stress = True
    lexicon_takes_phrases = False

    def prepare(self) -> None:
        from workbench.text import english

        english.prepare()

    def first_release_words(
        self, text: str, words: tuple[str, ...], lexicon: Mapping[str, Pronunciation]
    ) -> tuple[str, ...] | None:
        from workbench.text.english.first_release import first_release_words

        return first_release_words(text, words, lexicon)

    def _read(self, text: str, lexicon: Mapping[str, Pronunciation]) -> Reading:
        from workbench.text import english

        return english.read(text, lexicon)

    def _sentences(self, text: str) -> Iterator[str]:
        from workbench.text import english

        return english.sentences(text)

    def _rises(self, sentence: Sequence[Word]) -> bool:
        from workbench.text.english import phrasing

        return sentence[-1].break_after == Break.QUESTION and phrasing.asks_yes_or_no(sentence)

    def juncture(self, words: Sequence[Word], at: int) -> Juncture:
        from workbench.text.english import phrasing

        return phrasing.juncture(words, at)

    @property
    def standard_phoneset(self) -> PhoneSet:
        return builtin_phoneset(self.code)

    def notation_of(self, labels: Counter[str]) -> Mapping[str, str]:
        """Returns the table from IPA or from SAMPA to our phones if the labels are in either, or else an empty one."""

        def known(table: Mapping[str, str]) -> int:
            return sum(count for label, count in labels.items() if without_marks(label) in table or is_noise(label))

        best = max(ENGLISH_NOTATIONS, key=known)
        fit = known(best) / max(labels.total(), 1)
        return best if fit >= GOOD_FIT and fit > label_fit(labels, self.standard_phoneset) else {}

    def with_label_aliases(self, phoneset: PhoneSet, labels: Counter[str]) -> PhoneSet:
        table = self.notation_of(labels) or TIMIT_CLOSURES
        meanings = {label: table.get(without_marks(label), "") for label in sorted(labels) if label not in phoneset}
        added = {label: name for label, name in meanings.items() if name in phoneset}
        return replace(phoneset, aliases={**added, **phoneset.aliases})

    def one_label_per_phone(self, labels: Sequence[Interval], phoneset: PhoneSet) -> Sequence[Interval]:
        """Joins the closure of a stop to its release, which TIMIT labels apart: tcl t, or tcl ch."""
        joined: list[Interval] = []
        for label in labels:
            closure = joined[-1].label if joined and joined[-1].label[1:] == "cl" else None
            if closure and _CLOSED_AS.get(label.label, label.label) == (phoneset.resolve(closure) or closure):
                joined[-1] = replace(label, start_s=joined[-1].start_s)
            else:
                joined.append(label)
        return joined

    def _is_onset(self, phones: Sequence[str], phoneset: PhoneSet) -> bool:
        return is_english_onset(phones)


ENGLISH = English()
