"""The pools of sentences that come with the program, and how any pool's sentences are turned into phones."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from workbench.arrays import Ints
from workbench.engine.targets.plan import parse_phones
from workbench.engine.units.context import describe
from workbench.errors import WorkbenchError
from workbench.formats.textfile import read_text
from workbench.locations import resource
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Pronunciation
from workbench.speech.transcription import transcribe
from workbench.text.languages.base import Language
from workbench.text.preferred_variants import with_preferred_variant

_LONGEST_SENTENCE = 2000


class Unusable(Exception):
    """Why one sentence of a pool is of no use."""


def has_pool(language: Language) -> bool:
    """Says whether a pool of sentences in this language comes with the program."""
    return _pool_file(language).is_file()


def builtin_pool(language: Language) -> list[tuple[int, str]]:
    """Returns the sentences that come with the program, each after the number of its line."""
    if not has_pool(language):
        raise WorkbenchError(
            f"sentences to record come with the program only for English and Japanese, not for {language.name}; "
            "choose a text file of your own, such as a story or some letters"
        )
    lines = enumerate(map(str.strip, read_text(_pool_file(language)).split("\n")), 1)
    return [(number, line) for number, line in lines if line and not line.startswith("#")]


def _pool_file(language: Language) -> Path:
    """Accents such as espeak-ng's `en-us` share the pool of their language."""
    return resource("prompts", f"{language.code.partition('-')[0]}.txt")


@dataclass(frozen=True)
class SentenceReader:
    """Predicts the phones that a speaker would say for a sentence."""

    language: Language
    phoneset: PhoneSet
    lexicon: Mapping[str, Pronunciation] = field(default_factory=dict)
    preferred_variants: Mapping[str, str] = field(default_factory=dict)

    def widened(self, sentences: Sequence[str]) -> "SentenceReader":
        """Returns a reader that also has the phones of these sentences, which a project with few takes may lack."""
        if len(self.phoneset) <= 1:
            return replace(self, phoneset=self.language.starting_phoneset(sentences))
        phoneset = self.language.with_new_phones(self.phoneset, sentences)
        if not self.language.standard_phoneset:
            with suppress(WorkbenchError):
                needed = self.language.starting_phoneset(sentences)
                phoneset = phoneset.extended(phone for phone in needed.phones if phone.name not in phoneset.aliases)
        return replace(self, phoneset=phoneset)

    def context(self, sentence: str) -> Ints:
        """Returns the context row of each phone. Raises `Unusable` if the sentence cannot be spoken in full."""
        if len(sentence) > _LONGEST_SENTENCE:
            raise Unusable(f"it is longer than {_LONGEST_SENTENCE:,} characters")
        if not self.language.reads_text:
            try:
                return describe(parse_phones(sentence, self.phoneset), self.phoneset)
            except WorkbenchError as error:
                raise Unusable(error) from error
        reading = self.language.read_text(sentence, self.phoneset, self.lexicon)
        if reading.unspoken:
            raise Unusable(f"{reading.unspoken[0][:40]!r} cannot be spoken")
        if not reading.words:
            raise Unusable("it has no words")
        words = [with_preferred_variant(word, self.preferred_variants) for word in reading.words]
        return describe(transcribe(words), self.phoneset)
