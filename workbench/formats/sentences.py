"""Lists of sentences, one on a line."""

import re
from dataclasses import replace
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.ssml_text import is_ssml, with_whole_documents
from workbench.formats.tables import parse_table
from workbench.formats.textfile import read_text
from workbench.formats.transcripts.columns import table_script
from workbench.formats.transcripts.lists import list_script, with_kana_apart, without_fences
from workbench.formats.transcripts.script import TranscriptList

_IDENTIFIER = re.compile(r"[A-Za-z][\w/-]{0,60}\d(\.(wav|flac|mp3|ogg))?")
_HEAD_LINES = 20


def read_sentences(path: Path) -> list[str]:
    """The lines that are not blank. If all are named or numbered, as in a recording script, only their text.

    An SSML document counts as one line, however many it takes.
    """
    return [sentence for _, sentence in read_numbered_sentences(path)]


def read_numbered_sentences(path: Path) -> list[tuple[int, str]]:
    """Returns the same sentences as `read_sentences`, each after the number of its line in the file."""
    text = without_fences(read_text(path))
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if not lines:
        raise FileError(path, "holds no sentences")
    if any(is_ssml(line) for _, line in lines):
        numbered = with_whole_documents(enumerate(text.split("\n"), 1))
        return [(number, line.strip()) for number, line in numbered if line.strip()]
    # The first lines spare a long pool of prose from being tried in every form.
    script = _as_script("\n".join(line for _, line in lines[:_HEAD_LINES]), path) and _as_script(text, path)
    return [(each.line, each.text) for each in with_kana_apart(script).transcripts] if script else lines


def _as_script(text: str, path: Path) -> TranscriptList | None:
    """With no recordings to match the ids against, a form has to fit every line."""
    for form, fits in (("Festvox", _is_complete), ("id: text list", _is_named), ("numbered list", _counts_up)):
        if fits(script := list_script(text, form)):
            return script
    is_csv = path.suffix.lower() == ".csv"
    if not (is_csv or "\t" in text or "|" in text):
        return None
    table = parse_table(text, path)
    if table.separator in ",;" and not is_csv:
        return None  # Prose has these too.
    script = table_script(table, _is_key)
    # A row whose text is not filled in yet is passed over, as a blank line is.
    filled = tuple(each for each in script.transcripts if each.text)
    is_keyed = all(_is_key(each.id) for each in script.transcripts)
    return replace(script, transcripts=filled) if filled and is_keyed else None


def _is_complete(script: TranscriptList) -> bool:
    return bool(script.transcripts) and all(each.id and each.text for each in script.transcripts)


def _is_named(script: TranscriptList) -> bool:
    return _is_complete(script) and all(_IDENTIFIER.fullmatch(each.id) for each in script.transcripts)


def _counts_up(script: TranscriptList) -> bool:
    """From 1, so that years and scores are not taken for line numbers."""
    numbers = [each.id.lstrip("0") for each in script.transcripts]
    return _is_complete(script) and len(numbers) > 1 and numbers == [str(at + 1) for at in range(len(numbers))]


def _is_key(cell: str) -> bool:
    return cell.isdecimal() or _IDENTIFIER.fullmatch(cell) is not None
