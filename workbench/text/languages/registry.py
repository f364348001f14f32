"""The languages that a project can have, and the one place where a code becomes a `Language`."""

from collections.abc import Callable
from typing import Any

from workbench.errors import WorkbenchError
from workbench.text.espeak.library import HOW_TO_INSTALL, espeak_voices
from workbench.text.languages.base import STORED_KEY, Language
from workbench.text.languages.dictionary import FROM_LABELS, dictionary_language
from workbench.text.languages.english import ENGLISH
from workbench.text.languages.espeak import Espeak, espeak_language
from workbench.text.languages.japanese import JAPANESE
from workbench.text.languages.labels_only import LABELS_ONLY
from workbench.text.languages.letters import LETTERS

LANGUAGES: tuple[Language, ...] = (ENGLISH, JAPANESE, LETTERS, FROM_LABELS, LABELS_ONLY)
"""The languages in the order in which they are offered."""


def language_named(code: str) -> Language:
    """Returns the language with this code. The error for an unknown code lists the known ones."""
    for language in LANGUAGES:
        if language.code == code:
            return language
    if spoken := espeak_language(code):
        return spoken
    known = ", ".join(language.code for language in LANGUAGES)
    codes = sorted(voice.code for voice in espeak_voices())
    alike = [each for each in codes if each.split("-")[0] == code.replace("_", "-").split("-")[0]]
    if codes:
        known += f", and espeak-ng's{', such as' if alike else ''} {', '.join(alike or codes)}"
    else:
        known += f". Over a hundred more need espeak-ng; {HOW_TO_INSTALL}"
    raise WorkbenchError(f"unknown language {code[:40]!r}; the languages are {known}")


def stored_language(item: Callable[[str], Any]) -> Language:
    """Returns the language whose `to_stored` items a project or a voice file holds. `item` looks one up by its key."""
    code = str(item(STORED_KEY))
    if code == dictionary_language().code:
        return dictionary_language().restored(item)
    return Espeak.stored_as(code, item) or language_named(code).restored(item)
