"""The `Language` value, which answers every question that depends on the language of a voice."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from workbench.errors import WorkbenchError
from workbench.speech.labels import Interval
from workbench.speech.phoneset import SILENT_PHONE, Phone, PhoneSet, phone_distance
from workbench.speech.phrasing import Juncture, split_after
from workbench.speech.reading import Break, Pronunciation, Reading, Word, phones_of
from workbench.speech.syllables import syllable_spans

MAX_TEXT_LENGTH = 2_000_000
STORED_KEY = "language"
"""The key under which a project and a voice file store the language's code."""
_SONORITY = {"stop": 0, "affricate": 0, "fricative": 1, "nasal": 2, "liquid": 3, "glide": 4}


class Language(ABC):
    """A language's reader of text, its phones, its syllables and its rules for labels.

    A subclass gives `code`, `name` and `_read`. All else has a default that suits most languages. A subclass imports
    its front end only inside the methods that use it, so that no voice waits for the front end of another language.

    Methods take the phone set as an argument because it belongs to the project, where the user may have edited it.
    """

    code: str
    """What `--language` takes and files store."""
    name: str
    """What the user is shown."""
    reads_text = True
    """Whether it has a front end. If not, sentences are given as phones, and recordings need labels."""
    greeting = ""
    """The sentence that a new project speaks first. If it is empty, some recorded phones are spoken instead."""
    has_word_stress = False
    """Whether a typed pronunciation always shows its stress, and is stressed at the start if it gives none."""
    lexicon_takes_phrases = True
    """Whether an entry of the lexicon may hold spaces."""
    pronunciation_help = (
        "Type phones between spaces. A digit after a vowel gives its stress, and a full stop parts syllables. "
        "In a tone language, a^3 has tone 3."
    )
    phone_joiner = "-"
    """What stands between two phones in the name of a syllabic unit."""
    has_open_jtalk_labels = False
    """Whether full-context labels are exported in the layout of Open JTalk rather than that of HTS for English."""
    question_words: frozenset[str] = frozenset()
    """Words such as “who” and “where”, in lower case. If there are none, every question is taken to ask yes or no."""

    def __repr__(self) -> str:
        return f"<Language {self.code}>"

    def to_stored(self) -> dict[str, Any]:
        """Returns the items that a project or a voice file keeps, from which `stored_language` restores this value."""
        return {STORED_KEY: self.code}

    def restored(self, item: Callable[[str], Any]) -> "Language":
        """Returns this language with whatever else `to_stored` kept. `item` looks up a stored item by its key."""
        return self

    def learned_from(self, transcripts: Sequence[str]) -> "Language":
        """Returns this language fitted to the transcripts of a corpus. It is called when the corpus is imported."""
        return self

    @property
    def fingerprint(self) -> str:
        """A text that differs between two languages if they read differently. A cached voice is filed under it."""
        return self.code

    # Reading text

    def prepare(self) -> None:  # noqa: B027 (a language may have nothing to load)
        """Loads and caches what the front end needs, so that the first sentence does not wait."""

    def notices(self) -> tuple[str, ...]:
        """Returns what the user should be told whenever text is spoken, such as that the front end has changed."""
        return ()

    def split_sentences(self, text: str) -> Iterator[str]:
        """Returns the sentences of a text one at a time. A text that is too long is refused at once."""
        if len(text) > MAX_TEXT_LENGTH:
            raise WorkbenchError(f"the text has {len(text):,} characters; the limit is {MAX_TEXT_LENGTH:,}")
        return self._sentences(text)

    def is_phone_sentence(self, text: str, phoneset: PhoneSet) -> bool:
        """Says whether a text is one of the sentences of phones that a project kept before it could read."""
        return False

    def read_text(self, text: str, phoneset: PhoneSet, lexicon: Mapping[str, Pronunciation]) -> Reading:
        """Returns the words of a sentence, pronounced with the phones of `phoneset` alone."""
        reading = self._read(text, lexicon)
        return replace(reading, words=self._in_phoneset(reading.words, phoneset))

    def read_transcript(
        self, text: str, spoken: str, phoneset: PhoneSet, lexicon: Mapping[str, Pronunciation]
    ) -> tuple[Word, ...]:
        """Returns the words of a recording. `spoken` is the text as it was said, where the corpus gives that too."""
        return self._in_phoneset(self._transcript_words(text, spoken, lexicon), phoneset)

    @abstractmethod
    def _read(self, text: str, lexicon: Mapping[str, Pronunciation]) -> Reading:
        """Returns the words of a sentence in the front end's own phones."""

    def _transcript_words(self, text: str, spoken: str, lexicon: Mapping[str, Pronunciation]) -> tuple[Word, ...]:
        return self._read(spoken or text, lexicon).words

    def _sentences(self, text: str) -> Iterator[str]:
        """Takes each line for a sentence."""
        return (line.group() for line in re.finditer(r"\S[^\n]*", text))

    def first_release_words(
        self, text: str, words: tuple[str, ...], lexicon: Mapping[str, Pronunciation]
    ) -> tuple[str, ...] | None:
        """Returns the words that the first release read in a text that is `words` today, or None if that is unknown."""
        return words

    def _in_phoneset(self, words: tuple[Word, ...], phoneset: PhoneSet) -> tuple[Word, ...]:
        """Replaces each phone that the user has taken out of the set with the nearest one that is left."""
        used = {phone for word in words for variant in word.pronunciations for phone in phones_of(variant)}
        stand_ins = {name: self._stand_in(name, phoneset) for name in used if name not in phoneset}
        if not stand_ins:
            return words
        return tuple(word.respelled(lambda name: stand_ins.get(name, name)) for word in words)

    def _stand_in(self, name: str, phoneset: PhoneSet) -> str:
        phone = self._phone(name)
        others = [other for other in phoneset.phones if other.kind not in ("silence", "unknown")] or phoneset.phones
        return phoneset.resolve(name) or min(others, key=lambda other: phone_distance(phone, other)).name

    # Questions and phrasing

    def rising_ends(self, words: Sequence[Word]) -> set[int]:
        """Returns the number of the last word of each yes-or-no question."""
        sentences = split_after(words, Break.SENTENCE)
        return {each[-1] for each in sentences if self._rises(words[each.start : each.stop])}

    def _rises(self, sentence: Sequence[Word]) -> bool:
        """Says whether a sentence has a question mark, and no question word among the first two of any phrase."""
        openings = (at for phrase in split_after(sentence, Break.PHRASE) for at in phrase[:2])
        is_question = sentence[-1].break_after == Break.QUESTION
        return is_question and self.question_words.isdisjoint(sentence[at].text.casefold() for at in openings)

    def juncture(self, words: Sequence[Word], at: int) -> Juncture:
        """Says how loosely word number `at` belongs to the one before it. Function words are taken to open phrases."""
        if words[at - 1].is_function or not words[at].starts_group:
            return Juncture.BOUND
        return Juncture.PHRASE if words[at].is_function else Juncture.WORD

    # Phones and labels

    @property
    def standard_phoneset(self) -> PhoneSet | None:
        """The phone set that comes with the language, or None if each corpus makes its own."""
        return None

    def starting_phoneset(self, transcripts: Iterable[str]) -> PhoneSet:
        """Returns the phones that a corpus with these transcripts needs, before those of its labels are added."""
        return self.standard_phoneset or PhoneSet("custom", (SILENT_PHONE,))

    def with_new_phones(self, phoneset: PhoneSet, transcripts: Iterable[str]) -> PhoneSet:
        """Returns the phone set with any phones added that the transcripts need, now that the corpus has changed."""
        return phoneset

    def check_labels(self, phoneset: PhoneSet, labels: Counter[str]) -> None:  # noqa: B027 (most take any labels)
        """Raises an error if text could not be spoken with the phones that a corpus's labels name."""

    def _phone(self, name: str) -> Phone:
        """Returns the features of a phone that the front end may say."""
        standard = self.standard_phoneset
        return standard[name] if standard and name in standard else Phone(name)

    def with_label_aliases(self, phoneset: PhoneSet, labels: Counter[str]) -> PhoneSet:
        """Returns the phone set with aliases for labels that are in another well-known notation for its phones."""
        return phoneset

    def one_label_per_phone(self, labels: Sequence[Interval], phoneset: PhoneSet) -> Sequence[Interval]:
        """Returns a recording's labels, joined or split where the corpus divides phones otherwise than we do."""
        return labels

    def may_follow(self, first: Phone, second: Phone) -> bool:
        """Says whether a sentence could have the second phone straight after the first, even across words."""
        kinds = {first.kind, second.kind}
        return "unknown" not in kinds and kinds != {"silence"}

    # Typed pronunciations

    def syllable_spans(self, phones: Sequence[str], phoneset: PhoneSet) -> list[tuple[int, int]]:
        """Returns the start and end of each syllable of a word. Each gets the longest onset that is allowed."""
        nuclei = [at for at, name in enumerate(phones) if phoneset[name].is_nucleus]
        return syllable_spans(phones, nuclei, lambda onset: self._is_onset(onset, phoneset))

    def _is_onset(self, phones: Sequence[str], phoneset: PhoneSet) -> bool:
        """Says whether consonants grow more sonorous towards the vowel, as those of an onset do in most languages."""
        return all(a < b for a, b in pairwise(_SONORITY.get(phoneset[name].kind, 0) for name in phones))

    def typed_as_phones(self, typed: str, phoneset: PhoneSet) -> str:
        """Returns a typed pronunciation as phones between spaces, if it may have been typed in the native script."""
        return typed

    def in_native_script(self, pronunciation: Pronunciation) -> str:
        """Returns a pronunciation in the language's own phonetic script, or nothing if it cannot be written so."""
        return ""
