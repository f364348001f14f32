"""Any of espeak-ng's voices as a `Language`. Its front end is the package `text.espeak`."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import Any, Self

from workbench.errors import WorkbenchError
from workbench.speech.phone_symbols import ipa_phone, is_noise
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Pronunciation, Reading, Word, phones_of
from workbench.text.espeak.inventory import corpus_phoneset, nearest_phone
from workbench.text.espeak.library import EXTRA, EspeakFailed, EspeakVoice, espeak_voices
from workbench.text.espeak.notation import has_tones, phones_in
from workbench.text.espeak.question_words import question_words
from workbench.text.espeak.reader import Reader, said, whole_sentences
from workbench.text.languages.corpus_fitted import CorpusFitted
from workbench.text.segmentation import folded

_KEY = "espeak"
_SAMPLES_PER_PHONE = 2
_REMEMBERED_TEXTS, _LONGEST_REMEMBERED = 2048, 200
"""Prompts are read for their phones and then for their order, so short texts are remembered."""
_LEAST_LABEL_FIT = 0.85
"""Labels are taken to be IPA for the language if this share of them are phones that espeak-ng says."""


class Espeak(CorpusFitted):
    """Its phones are IPA, and are those that espeak-ng says for the corpus. Only reading text needs the library."""

    def __init__(self, voice: EspeakVoice) -> None:
        self.voice, self.code, self.name = voice, voice.code, voice.name
        self.question_words = question_words(voice.code)
        self.has_word_stress = not has_tones(voice.code) and not voice.code.startswith("fr")
        self.samples: dict[str, str] = {}
        """Some words of the corpus with the phones that they had at import, which show whether espeak-ng changes."""
        self._reader = Reader(voice, lru_cache(maxsize=1 << 14)(self._ipa_syllable_spans))
        self._read_plainly = lru_cache(maxsize=_REMEMBERED_TEXTS)(partial(self._reader.read, lexicon={}))

    # What is stored

    def learned_from(self, transcripts: Sequence[str]) -> Self:
        learned = super().learned_from(transcripts)
        learned.samples = {}
        covered: Counter[str] = Counter()
        for word in self._corpus_words(transcripts):
            phones = set(phones_of(word.pronunciations[0]))
            if word.text not in learned.samples and any(covered[phone] < _SAMPLES_PER_PHONE for phone in phones):
                learned.samples[word.text] = self._sample(word.text)
                covered.update(phones)
        return learned

    def to_stored(self) -> dict[str, Any]:
        kept = {"extra": EXTRA, "name": self.name, "file_name": self.voice.file_name, "samples": self.samples}
        return super().to_stored() | {_KEY: kept}

    @classmethod
    def stored_as(cls, code: str, item: Callable[[str], Any]) -> "Espeak | None":
        """Returns the language that `to_stored` kept, or None if it kept none of espeak-ng's. It needs no library."""
        with suppress(KeyError):
            match item(_KEY):
                case {"name": str(name), "file_name": str(file_name), "samples": dict(samples)}:
                    language = cls(EspeakVoice(code, name, file_name))
                    language.samples = {str(word): str(phones) for word, phones in samples.items()}
                    return language.restored(item)
        return None

    def notices(self) -> tuple[str, ...]:
        if not self._changed_samples:
            return ()
        word = self._changed_samples[0]
        return (
            f"The installed espeak-ng pronounces words differently from the one that this voice was built with: "
            f"“{word}” was /{self.samples[word]}/ and is now /{self._sample(word)}/. Install that version again, or "
            "make a new project from the recordings.",
        )

    @cached_property
    def _changed_samples(self) -> list[str]:
        return [word for word, phones in self.samples.items() if self._sample(word) != phones]

    def _sample(self, word: str) -> str:
        return " ".join(f"{sound.phone}{sound.tone or ''}" for sound in said(self.voice, word).sounds)

    # Reading text

    def prepare(self) -> None:
        said(self.voice, "1")

    def _read(self, text: str, lexicon: Mapping[str, Pronunciation]) -> Reading:
        reading = self._as_written(text, lexicon)
        return replace(reading, words=tuple(replace(word, text=folded(word.text)) for word in reading.words))

    def _as_written(self, text: str, lexicon: Mapping[str, Pronunciation]) -> Reading:
        if lexicon or len(text) > _LONGEST_REMEMBERED:
            return self._reader.read(text, lexicon)
        return self._read_plainly(text)

    def _sentences(self, text: str) -> Iterator[str]:
        return whole_sentences(text)

    def _corpus_words(self, transcripts: Iterable[str]) -> Iterator[Word]:
        """Yields the words of all transcripts. One that espeak-ng fails on is reported later, when it is aligned."""
        for text in transcripts:
            with suppress(EspeakFailed):
                yield from self._as_written(text, {}).words

    def _ipa_syllable_spans(self, phones: tuple[str, ...]) -> list[tuple[int, int]]:
        return self.syllable_spans(phones, PhoneSet(self.code, tuple(map(ipa_phone, set(phones)))))

    # Phones and labels

    def starting_phoneset(self, transcripts: Iterable[str]) -> PhoneSet:
        native: Counter[str] = Counter()
        loaned: Counter[str] = Counter()
        for word in self._corpus_words(transcripts):
            (loaned if said(self.voice, word.text).is_loan else native).update(phones_of(word.pronunciations[0]))
        if not native and not loaned:
            raise WorkbenchError(
                f"espeak-ng finds no {self.name} words in the transcripts, so it can make no phone set; supply the "
                "text of each recording, or give --language none if the corpus has only phone labels"
            )
        return corpus_phoneset(self.code, native, loaned)

    def _stand_in(self, name: str, phoneset: PhoneSet) -> str:
        speech = [phone for phone in phoneset.phones if phone.kind not in ("silence", "unknown")]
        return phoneset.aliases.get(name) or nearest_phone(name, speech or phoneset.phones)

    def with_label_aliases(self, phoneset: PhoneSet, labels: Counter[str]) -> PhoneSet:
        """Makes each label that is IPA an alias of the nearest phone, and refuses labels in any other notation."""
        spoken = Counter({label: count for label, count in labels.items() if not is_noise(label)})
        plain = {label: "".join(phones_in(label)) if label == label.lower() else "" for label in spoken}
        strange = [label for label, _ in spoken.most_common() if not phoneset.resolve(plain[label] or label)]
        if sum(spoken[label] for label in strange) > (1 - _LEAST_LABEL_FIT) * spoken.total():
            raise WorkbenchError(
                f"the corpus has labels such as {', '.join(strange[:5])}, which are not espeak-ng's phones for "
                f"{self.name}; leave out --language to keep these labels, or move the label files out of the corpus "
                "to have it labelled afresh"
            )
        added = {
            label: phoneset.resolve(symbol) or self._stand_in(symbol, phoneset)
            for label, symbol in sorted(plain.items())
            if symbol and label not in phoneset
        }
        return replace(phoneset, aliases={**added, **phoneset.aliases})


def espeak_language(code: str) -> Espeak | None:
    """Returns the language of the espeak-ng voice with this code, or None if there is none or no espeak-ng."""
    return next((Espeak(voice) for voice in espeak_voices() if voice.code == code), None)
