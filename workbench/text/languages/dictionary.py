"""A language that is read by a pronouncing dictionary, which the user gives or the corpus's labels teach."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from workbench.errors import WorkbenchError
from workbench.speech.phoneset import Phone, PhoneSet
from workbench.speech.reading import Pronunciation, Reading, Word
from workbench.text.languages.corpus_fitted import CorpusFitted
from workbench.text.segmentation import read_words

if TYPE_CHECKING:
    from workbench.text.dictionary.contents import Dictionary

_KEY, _PHONES_KEY = "dictionary", "had_phone_sentences"


class DictionaryLanguage(CorpusFitted):
    """Its phones are the dictionary's own. It can read once a project has given it its dictionary."""

    def __init__(self, code: str, name: str, source: Path | None = None) -> None:
        self.code, self.name = code, name
        self.source = source
        """The file that the dictionary is still to be read from."""
        self.had_phone_sentences = False
        """Whether the project once had no front end, so that its stored sentences may be phones."""
        self._dictionary: Dictionary | None = None
        self._project_phones: PhoneSet | None = None

    @property
    def dictionary(self) -> "Dictionary":
        if self._dictionary is None:
            raise WorkbenchError("this language has no dictionary yet; give one with --dictionary FILE")
        return self._dictionary

    def with_dictionary(self, dictionary: "Dictionary", had_phone_sentences: bool = False) -> Self:
        language = copy(self)
        language._dictionary, language.had_phone_sentences = dictionary, had_phone_sentences
        return language

    def learned_from(self, transcripts: Sequence[str]) -> Self:
        from workbench.text.dictionary.rules import with_stress_accents

        return super().learned_from([with_stress_accents(text) for text in transcripts])

    def to_stored(self) -> dict[str, Any]:
        return super().to_stored() | {_KEY: self.dictionary.stored, _PHONES_KEY: self.had_phone_sentences}

    def restored(self, item: Callable[[str], Any]) -> Self:
        from workbench.text.dictionary.contents import Dictionary

        return super().restored(item).with_dictionary(Dictionary.from_stored(item(_KEY)), bool(item(_PHONES_KEY)))

    @property
    def fingerprint(self) -> str:
        return f"{self.code} {self.dictionary.checksum} {sorted(self.function_words)}"

    def prepare(self) -> None:
        self.dictionary.rules.guess("")

    def is_phone_sentence(self, text: str, phoneset: PhoneSet) -> bool:
        if not self.had_phone_sentences:
            return False
        symbols = text.split()
        return bool(symbols) and all(map(phoneset.resolve, symbols))

    def _sentences(self, text: str) -> Iterator[str]:
        if self.is_phone_sentence(text, self.dictionary.phoneset):
            return (line.strip() for line in text.splitlines() if line.strip())
        return super()._sentences(text)

    def read_text(self, text: str, phoneset: PhoneSet, lexicon: Mapping[str, Pronunciation]) -> Reading:
        return CorpusFitted.read_text(self._dividing_by(phoneset), text, phoneset, lexicon)

    def read_transcript(
        self, text: str, spoken: str, phoneset: PhoneSet, lexicon: Mapping[str, Pronunciation]
    ) -> tuple[Word, ...]:
        return CorpusFitted.read_transcript(self._dividing_by(phoneset), text, spoken, phoneset, lexicon)

    def _dividing_by(self, phoneset: PhoneSet) -> Self:
        """Returns a copy that finds syllables by the project's phone set, in which the user may have named vowels."""
        language = copy(self)
        language._project_phones = phoneset
        return language

    def _read(self, text: str, lexicon: Mapping[str, Pronunciation]) -> Reading:
        from workbench.text.dictionary.reader import Reader
        from workbench.text.dictionary.rules import with_stress_accents
        from workbench.text.dictionary.symbols import syllables_of

        reader = Reader(self.dictionary, lexicon, lambda transcription: syllables_of(transcription, self._spans))
        return read_words(with_stress_accents(text), lexicon, reader.pronounce)

    def _spans(self, phones: Sequence[str]) -> list[tuple[int, int]]:
        edited = self._project_phones
        has_all = edited is not None and all(name in edited for name in phones)
        return self.syllable_spans(phones, edited if edited and has_all else self.dictionary.phoneset)

    def starting_phoneset(self, transcripts: Iterable[str]) -> PhoneSet:
        return self.dictionary.phoneset

    def _phone(self, name: str) -> Phone:
        return self.dictionary.phoneset[name] if name in self.dictionary.phoneset else Phone(name)


FROM_LABELS = DictionaryLanguage("labels", "Learned from the corpus's labels")


def dictionary_language(path: Path | None = None) -> DictionaryLanguage:
    """Returns the language that reads by the dictionary in a file. The file is read when a project takes it."""
    return DictionaryLanguage("dictionary", "Your own dictionary", path)
