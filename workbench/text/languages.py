"""One door to every language's front end, in the phones of a given voice."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Protocol

from workbench.errors import WorkbenchError
from workbench.formats.phoneset_file import builtin_phoneset
from workbench.speech.phoneset import Phone, PhoneSet, phone_distance
from workbench.speech.reading import Pronunciation, Reading, Word, phones_of

LANGUAGES = {"en": "English", "ja": "Japanese", "none": "Other (labels only)"}
MAX_TEXT_LENGTH = 2_000_000


class _FrontEnd(Protocol):
    def prepare(self) -> None: ...
    def read(self, text: str, lexicon: Mapping[str, Pronunciation], /) -> Reading: ...
    def sentences(self, text: str, /) -> Iterator[str]: ...


def prepare(language: str) -> None:
    """Load and cache what the language needs, so that its first sentence does not wait."""
    if language != "none":
        _front_end(language).prepare()


def read_text(text: str, language: str, phoneset: PhoneSet, lexicon: Mapping[str, Pronunciation]) -> Reading:
    reading = _front_end(language).read(text, lexicon)
    return replace(reading, words=_in_phoneset(reading.words, language, phoneset))


def read_transcript(
    text: str, spoken: str, language: str, phoneset: PhoneSet, lexicon: Mapping[str, Pronunciation]
) -> tuple[Word, ...]:
    """The words of a recording's transcript; none if the language has no front end."""
    if language == "ja":
        from workbench.text import japanese

        return _in_phoneset(japanese.read_transcript(text, spoken, lexicon), language, phoneset)
    return () if language == "none" else read_text(spoken or text, language, phoneset, lexicon).words


def split_sentences(text: str, language: str) -> Iterator[str]:
    if len(text) > MAX_TEXT_LENGTH:
        raise WorkbenchError(f"the text has {len(text):,} characters; the limit is {MAX_TEXT_LENGTH:,}")
    if language == "none":
        return (line.group() for line in re.finditer(r"\S[^\n]*", text))
    return _front_end(language).sentences(text)


def _front_end(language: str) -> _FrontEnd:
    if language == "en":
        from workbench.text import english

        return english
    if language == "ja":
        from workbench.text import japanese

        return japanese
    raise WorkbenchError("this voice's language has no text front end; give it phones instead (--phones)")


def _in_phoneset(words: tuple[Word, ...], language: str, phoneset: PhoneSet) -> tuple[Word, ...]:
    """The user may have taken phones out of the set, even ones that the lexicon names."""
    used = {phone for word in words for variant in word.pronunciations for phone in phones_of(variant)}
    stand_ins = {name: _stand_in(name, language, phoneset) for name in used if name not in phoneset}
    return tuple(word.respelled(lambda name: stand_ins.get(name, name)) for word in words) if stand_ins else words


def _stand_in(name: str, language: str, phoneset: PhoneSet) -> str:
    standard = builtin_phoneset(language)
    phone = standard[name] if name in standard else Phone(name)
    others = [other for other in phoneset.phones if other.kind not in ("silence", "unknown")] or phoneset.phones
    return phoneset.resolve(name) or min(others, key=lambda other: phone_distance(phone, other)).name
