"""One door to every language's front end, in the phones of a given voice."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.formats.phoneset_file import builtin_phoneset
from workbench.speech.phoneset import PhoneSet, phone_distance
from workbench.speech.reading import Pronunciation, Reading, Syllable, Word

LANGUAGES = {"en": "English", "none": "Other (labels only)"}
MAX_TEXT_LENGTH = 2_000_000


def read_text(text: str, language: str, phoneset: PhoneSet, lexicon: Mapping[str, Pronunciation]) -> Reading:
    if language != "en":
        raise WorkbenchError("this voice's language has no text front end; give it phones instead (--phones)")
    from workbench.text import english

    reading = english.read(text, lexicon)
    missing = [phone for phone in builtin_phoneset(language).phones if phone.name not in phoneset]
    if not missing:
        return reading
    stand_ins = {
        phone.name: phoneset.resolve(phone.name)
        or min(phoneset.phones[1:], key=lambda other: phone_distance(phone, other)).name
        for phone in missing
    }
    return replace(reading, words=tuple(_renamed(word, stand_ins) for word in reading.words))


def read_transcript(
    text: str, spoken: str, language: str, phoneset: PhoneSet, lexicon: Mapping[str, Pronunciation]
) -> tuple[Word, ...]:
    """The words of a recording's transcript; none if the language has no front end."""
    return () if language == "none" else read_text(spoken or text, language, phoneset, lexicon).words


def split_sentences(text: str, language: str) -> Iterator[str]:
    if len(text) > MAX_TEXT_LENGTH:
        raise WorkbenchError(f"the text has {len(text):,} characters; the limit is {MAX_TEXT_LENGTH:,}")
    if language == "en":
        from workbench.text import english

        return english.sentences(text)
    return (line.group() for line in re.finditer(r"\S[^\n]*", text))


def _renamed(word: Word, stand_ins: Mapping[str, str]) -> Word:
    pronunciations = tuple(
        tuple(Syllable(tuple(stand_ins.get(phone, phone) for phone in part.phones), part.stress) for part in variant)
        for variant in word.pronunciations
    )
    return replace(word, pronunciations=pronunciations)
