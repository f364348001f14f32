"""Japanese as a `Language`. Its front end is the package `text.japanese`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from workbench.formats.phoneset_file import builtin_phoneset
from workbench.speech.labels import Interval
from workbench.speech.phoneset import Phone, PhoneSet
from workbench.speech.phrasing import Juncture
from workbench.speech.reading import Pronunciation, Reading, Word
from workbench.text.languages.base import Language
from workbench.text.lexicon import format_pronunciation


class Japanese(Language):
    """Its phones are Open JTalk's, its syllables are morae, and a pronunciation may be typed in kana."""

    code = "ja"
    name = "Japanese"
    greeting = "こんにちは。今日はいい天気ですね。"
    pronunciation_help = (
        "Type kana, with ' after the mora that the pitch falls from: ハ'シ. Phones between spaces will do too."
    )
    phone_joiner = ""
    has_open_jtalk_labels = True

    def prepare(self) -> None:
        from workbench.text import japanese

        japanese.prepare()

    def _read(self, text: str, lexicon: Mapping[str, Pronunciation]) -> Reading:
        from workbench.text import japanese

        return japanese.read(text, lexicon)

    def _transcript_words(self, text: str, spoken: str, lexicon: Mapping[str, Pronunciation]) -> tuple[Word, ...]:
        from workbench.text import japanese

        return japanese.read_transcript(text, spoken, lexicon)

    def _sentences(self, text: str) -> Iterator[str]:
        from workbench.text import japanese

        return japanese.sentences(text)

    def _rises(self, sentence: Sequence[Word]) -> bool:
        from workbench.text.japanese import phrasing

        return phrasing.rises(sentence)

    def juncture(self, words: Sequence[Word], at: int) -> Juncture:
        from workbench.text.japanese import phrasing

        return phrasing.juncture(words, at)

    @property
    def standard_phoneset(self) -> PhoneSet:
        return builtin_phoneset(self.code)

    def one_label_per_phone(self, labels: Sequence[Interval], phoneset: PhoneSet) -> Sequence[Interval]:
        """Splits each long vowel into its two morae, and restores the case of labels that are all in capitals."""
        from workbench.text.japanese.morae import is_long_vowel, restore_case

        phones: list[Interval] = []
        for label, name in zip(labels, restore_case([label.label.strip() for label in labels]), strict=True):
            if is_long_vowel(name):
                middle_s = (label.start_s + label.end_s) / 2
                phones += [Interval(label.start_s, middle_s, name), Interval(middle_s, label.end_s, name)]
            else:
                phones.append(replace(label, label=name))
        return phones

    def may_follow(self, first: Phone, second: Phone) -> bool:
        """A consonant needs a vowel with which it makes a mora. A phone that the user added may stand anywhere."""
        from workbench.text.japanese.kana import is_mora
        from workbench.text.japanese.morae import VOWELS, may_devoice, voiced

        if not super().may_follow(first, second):
            return False
        if first.name not in self.standard_phoneset or second.name not in self.standard_phoneset:
            return True
        pair = (first.name, second.name)
        is_devoiced = voiced(pair) != pair
        if first.name in (*VOWELS, "N", "cl") or first.kind == "silence":
            return not is_devoiced
        return is_mora(voiced(pair)) and (not is_devoiced or may_devoice(pair, None))

    def syllable_spans(self, phones: Sequence[str], phoneset: PhoneSet) -> list[tuple[int, int]]:
        """Returns the start and end of each mora."""
        features = (phoneset[name] for name in phones[:-1])
        ends = [at + 1 for at, phone in enumerate(features) if phone.is_nucleus or phone.kind == "geminate"]
        return list(pairwise([0, *ends, len(phones)]))

    def typed_as_phones(self, typed: str, phoneset: PhoneSet) -> str:
        from workbench.text.japanese.kana import has_kana, parse_kana
        from workbench.text.japanese.morae import is_long_vowel, restore_case

        if has_kana(typed):
            return format_pronunciation(parse_kana(typed), self, phoneset)
        labels = typed.split()
        # These capitals are phones in their own right.
        if not all(label.rstrip("012") in ("I", "U", "N", ".") for label in labels):
            labels = restore_case(labels)
        return " ".join(f"{label[0]} {label[0]}".lower() if is_long_vowel(label) else label for label in labels)

    def in_native_script(self, pronunciation: Pronunciation) -> str:
        from workbench.text.japanese.kana import format_kana

        return format_kana(pronunciation) or ""


JAPANESE = Japanese()
