"""The language in which each letter is a phone. Its front end is the package `text.letters`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any, Self

from workbench.errors import WorkbenchError
from workbench.speech.phone_symbols import is_noise
from workbench.speech.phoneset import Phone, PhoneSet, is_silence
from workbench.speech.reading import Pronunciation, Reading, Syllable, Word
from workbench.text.languages.corpus_fitted import CorpusFitted
from workbench.text.letters.inventory import letter_phone, phone_for, with_letters
from workbench.text.letters.spelling import is_ideograph, spell
from workbench.text.segmentation import WrittenWord, folded, read_words, written_words

_KEY = "letters"
MAX_DIGRAPHS, MAX_DIGRAPH_LENGTH = 100, 6
_MOST_IDEOGRAPH_SHARE = _MOST_FOREIGN_LABEL_SHARE = 0.1
_TURKIC_CAPITALS = str.maketrans("Iİ", "ıi")


class Letters(CorpusFitted):
    """Its phones are the letters of the corpus's transcripts. Digits and symbols are unspoken.

    Spelling does not show stress, so the first syllable of each word is marked as stressed. That tells the models
    where words begin, whatever the language does there.
    """

    code = "letters"
    name = "Letters (any alphabet)"
    has_word_stress = True
    pronunciation_help = "Type the word as it sounds, or its letters between spaces. A 1 after a vowel stresses it."
    digraphs: tuple[str, ...] = ()
    """The runs of two or more letters that make one phone."""
    has_dotless_i = False
    """Whether the corpus uses ı, so that I is its capital, as in Turkish."""

    def with_digraphs(self, declared: str) -> Self:
        """Returns a copy with the digraphs that a user typed between spaces or commas, such as "ch sh ng"."""
        digraphs = {_checked_digraph(each) for each in re.findall(r"[^\s,;]+", declared)}
        if len(digraphs) > MAX_DIGRAPHS:
            raise WorkbenchError(f"{len(digraphs)} digraphs; the limit is {MAX_DIGRAPHS}")
        changed = copy(self)
        changed.digraphs = tuple(sorted(digraphs))
        return changed

    def learned_from(self, transcripts: Sequence[str]) -> Self:
        uses = Counter(character for text in transcripts for character in text if character.isalpha())
        if sum(count for each, count in uses.items() if is_ideograph(each)) > _MOST_IDEOGRAPH_SHARE * uses.total():
            raise WorkbenchError(
                "the transcripts are in a script, such as Han, whose characters are too many to be phones; give the "
                "language (--language cmn, yue or ja), a dictionary (--dictionary), or transcripts in an alphabet"
            )
        learned = super().learned_from(transcripts)
        learned.has_dotless_i = 100 * uses["ı"] > uses["i"]
        return learned

    def to_stored(self) -> dict[str, Any]:
        return super().to_stored() | {_KEY: {"digraphs": " ".join(self.digraphs), "dotless_i": self.has_dotless_i}}

    def restored(self, item: Callable[[str], Any]) -> Self:
        match item(_KEY):
            case {"digraphs": str(digraphs), "dotless_i": bool(has_dotless_i)}:
                restored = super().restored(item).with_digraphs(digraphs)
                restored.has_dotless_i = has_dotless_i
                return restored
        raise WorkbenchError("its list of digraphs is damaged")

    def read_text(self, text: str, phoneset: PhoneSet, lexicon: Mapping[str, Pronunciation]) -> Reading:
        reading = read_words(text, lexicon, partial(self._pronounce, phoneset))
        return replace(reading, words=self._grouped(self._in_phoneset(reading.words, phoneset)))

    def read_transcript(
        self, text: str, spoken: str, phoneset: PhoneSet, lexicon: Mapping[str, Pronunciation]
    ) -> tuple[Word, ...]:
        return self.read_text(spoken or text, phoneset, lexicon).words

    def _read(self, text: str, lexicon: Mapping[str, Pronunciation]) -> Reading:
        return self.read_text(text, self.starting_phoneset([text]), lexicon)

    def _pronounce(self, phoneset: PhoneSet, written: WrittenWord) -> Reading:
        """Returns a word as its letters. Those that the phone set lacks, even without their marks, are unspoken."""
        letters = self._spelled(written.text) if written.kind == "word" else ()
        # A digraph that the corpus never uses is said as its separate letters.
        known = (each in phoneset or each in phoneset.aliases or each not in self.digraphs for each in letters)
        letters = [
            part
            for each, is_known in zip(letters, known, strict=True)
            for part in ([each] if is_known else spell(each))
        ]
        found = [phone_for(letter, phoneset) for letter in letters]
        phones = tuple(filter(None, found))
        if not phones:
            return Reading((), (written.text,))
        spans = self.syllable_spans(phones, phoneset)
        syllables = tuple(Syllable(phones[start:end], int(start == 0)) for start, end in spans)
        lacking = (letter for letter, phone in zip(letters, found, strict=True) if phone is None)
        return Reading((Word(folded(written.text), (syllables,), guessed=True),), tuple(dict.fromkeys(lacking)))

    def _spelled(self, word: str) -> Sequence[str]:
        word = word.translate(_TURKIC_CAPITALS) if self.has_dotless_i else word
        return spell(folded(word), self.digraphs)

    def starting_phoneset(self, transcripts: Iterable[str]) -> PhoneSet:
        return self.with_new_phones(replace(super().starting_phoneset(()), name=self.code), transcripts)

    def with_new_phones(self, phoneset: PhoneSet, transcripts: Iterable[str]) -> PhoneSet:
        written = Counter(word.text for text in transcripts for word in written_words(text) if word.kind == "word")
        words: Counter[tuple[str, ...]] = Counter()
        for word, count in written.items():
            words[tuple(letter for letter in self._spelled(word) if not is_ideograph(letter[0]))] += count
        return with_letters(phoneset, words)

    def check_labels(self, phoneset: PhoneSet, labels: Counter[str]) -> None:
        foreign = Counter({each: n for each, n in labels.items() if not (is_noise(each) or phoneset.resolve(each))})
        if foreign.total() > _MOST_FOREIGN_LABEL_SHARE * labels.total():
            examples = " ".join(label[:20] for label, _ in foreign.most_common(5))
            raise WorkbenchError(
                f"its labels name phones that are not letters of its transcripts ({examples}), so text read as letters "
                "would not find them; leave out --language to use the labels, or use a copy of the corpus without them"
            )

    def _phone(self, name: str) -> Phone:
        return letter_phone(name)

    def typed_as_phones(self, typed: str, phoneset: PhoneSet) -> str:
        """Spells out whatever is typed as a word and is not the name of a phone."""

        def spelled(label: str) -> str:
            is_word = [word.kind for word in written_words(label)] == ["word"] and "." not in label
            return " ".join(self._spelled(label)) if is_word and phoneset.resolve(label) is None else label

        return " ".join(map(spelled, unicodedata.normalize("NFC", typed).split()))


def _checked_digraph(typed: str) -> str:
    """Returns a digraph as the name of its phone, or raises an error that says why it cannot be one."""
    digraph = folded(typed)
    if not all(each == "'" or unicodedata.category(each)[0] in "LM" for each in digraph) or digraph[0] == "'":
        raise WorkbenchError(f"the digraph {typed[:20]!r} must be made of letters, such as ch or ng")
    letters = spell(digraph.replace("'", "ʼ"))
    if not 2 <= len(letters) <= MAX_DIGRAPH_LENGTH:
        raise WorkbenchError(f"the digraph {typed[:20]!r} needs from 2 to {MAX_DIGRAPH_LENGTH} letters")
    if is_silence(digraph):
        raise WorkbenchError(f"{typed!r} cannot be a digraph, because in labels it means a pause")
    return digraph


LETTERS = Letters()
