"""The user's own pronunciations, which take the place of the front end's."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from workbench.errors import FileError, WorkbenchError
from workbench.formats.lexicon_file import read_lexicon, write_lexicon
from workbench.project.project import Project
from workbench.project.store.history import Key, Kind
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Pronunciation, pronunciation_to_json
from workbench.text.languages.base import Language
from workbench.text.lexicon import format_pronunciation, parse_pronunciation
from workbench.text.segmentation import folded

MAX_WORD_LENGTH = 100
MAX_IMPORTED_WORDS = 20_000


def lexicon_key(word: str) -> str:
    """Returns the form under which a word is stored, which ignores case and the shape of the apostrophe."""
    return folded(word)


def entries(project: Project) -> dict[str, str]:
    """Returns each word of the lexicon with its pronunciation as one would type it."""
    return {word: _exactly(entry, project.language, project.phoneset) for word, entry in project.lexicon.items()}


def set_word(project: Project, word: str, pronunciation_text: str) -> bool:
    """Stores a word's pronunciation as a step that can be undone, and returns whether that changed anything."""
    key, value = _item(project, word, pronunciation_text)
    return project.history.commit(f"Set pronunciation of {word.strip()}", {key: value})


def remove_word(project: Project, word: str) -> None:
    if not project.history.commit(f"Remove {word.strip()} from lexicon", {(Kind.LEXICON, lexicon_key(word)): None}):
        raise WorkbenchError(f"{word[:MAX_WORD_LENGTH]!r} is not in the lexicon")


def import_lexicon(project: Project, path: Path) -> int:
    """Adds the words of a file in one step, and returns their number.

    If any line is wrong, nothing is added. Where a word has several lines, the first counts.
    """
    items: dict[Key, Any] = {}
    for line in read_lexicon(path):
        try:
            items.setdefault(*_item(project, line.word, line.pronunciation))
        except WorkbenchError as error:
            raise FileError(path, f"line {line.number}: {error}") from error
        if len(items) > MAX_IMPORTED_WORDS:
            raise FileError(path, f"more than the limit of {MAX_IMPORTED_WORDS:,} words")
    if not items:
        raise FileError(path, "no words in it; each line needs a word and its pronunciation")
    project.history.commit(f"Import lexicon {path.name}", items)
    return len(items)


def export_lexicon(project: Project, path: Path) -> None:
    write_lexicon(path, entries(project))


def _exactly(entry: Pronunciation, language: Language, phoneset: PhoneSet) -> str:
    """Returns an entry in the native script if that reads back unchanged, or else in phones.

    Kana, for example, cannot say which vowels are devoiced, so they serve only where the usual ones are.
    """
    typed = language.in_native_script(entry)
    with suppress(WorkbenchError):
        if typed and parse_pronunciation(typed, language, phoneset) == entry:
            return typed
    return format_pronunciation(entry, language, phoneset)


def _item(project: Project, word: str, pronunciation_text: str) -> tuple[Key, Any]:
    """Checks a word and its typed pronunciation, and returns the key and value to store in the history."""
    if not project.language.reads_text:
        raise WorkbenchError("this project's language has no text front end, so it has no use for a lexicon")
    key = lexicon_key(word)
    if not 0 < len(key) <= MAX_WORD_LENGTH or not key.replace("\u3000", " ").isprintable():
        raise WorkbenchError(f"a word needs from 1 to {MAX_WORD_LENGTH} printable characters")
    if not project.language.lexicon_takes_phrases and len(key.split()) > 1:
        raise WorkbenchError(f"{word!r} is more than one word; give each its own entry")
    pronunciation = parse_pronunciation(pronunciation_text, project.language, project.phoneset)
    return (Kind.LEXICON, key), pronunciation_to_json(pronunciation)
