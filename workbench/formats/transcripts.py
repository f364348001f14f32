"""Files that give the text of many recordings: Festvox prompts, lists and tables."""

import gzip
import io
import re
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TypeAlias

from workbench.errors import FileError
from workbench.formats.tables import Row, Table, parse_table
from workbench.formats.textfile import MAX_TEXT_BYTES, decode, read_bytes

MAX_LINES = 500_000
IsRecording: TypeAlias = Callable[[str], bool]

_MAX_COLUMNS = 40
_COMMENT_SIGNS = (";", "#", "//")
_LISTS = {
    "Festvox": re.compile(r'\(\s*+(?P<id>[^\s"]++)\s*+["“](?P<text>.*)["”]\s*+\)'),
    "id: text list": re.compile(r"(?P<id>(?:[A-Za-z]:[\\/](?=[^:]*+:))?[^:：]++)[:：](?P<text>.*)"),
    "numbered list": re.compile(r"(?P<id>[0-9]{1,9}+)[.):]\s(?P<text>.*)"),
    "id text list": re.compile(r"(?P<id>\S++)(?:\s++[-–=]\s)?(?P<text>.*)"),
}
_ID_HEADINGS = re.compile(r"(audio|wav|utt|utterance|recording)?(id|name|file|filename|path|filepath)?")
_TEXT_HEADINGS = (
    re.compile(r"(text|transcript(ion)?)?normali[sz]ed(text|transcript(ion)?|sentence)?"),
    re.compile(r"(raw|original)?(text|transcript(ion)?s?|sentences?)|テキスト|本文|文章?"),
    re.compile(r"prompts?|script|utterance|phrase|words?|orthography|kanji|表記|単語"),
)
_KANA_HEADINGS = re.compile(r"kana|hiragana|katakana|furigana|yomi|読み|よみ|かな|カナ|ふりがな|フリガナ")
_KANA = re.compile(r"[\W_]*+[ぁ-ゖァ-ヺーｦ-ﾟ][ぁ-ゖァ-ヺーｦ-ﾟゝゞヽヾ\W_]*+")
_JAPANESE = re.compile(r"[ぁ-ヺ一-鿿]")
_NOT_TEXT = re.compile(r"[-+]?\d*+[.,:]\d[\d.,:]*+|\S*\.(wav|flac|mp3|ogg|lab|npy)", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Transcript:
    line: int
    id: str
    """As written, perhaps with a folder and a suffix. Empty for a line that is not in the file's form."""
    text: str
    spoken: str = ""


@dataclass(frozen=True)
class TranscriptList:
    form: str
    transcripts: tuple[Transcript, ...]


@dataclass(frozen=True)
class _Columns:
    id: int
    texts: Sequence[int]
    """Best first. A row takes the first that it fills."""
    kana: int | None = None
    runs_on: bool = False
    """The text is last and was typed without quotes, so further separators are its own punctuation."""


def read_transcripts(path: Path, is_recording: IsRecording) -> TranscriptList:
    """Read the file in whichever form makes the most lines name a recording. It is empty if none does."""
    text, is_recording = _unpacked_text(path), cache(is_recording)
    if text.count("\n") > MAX_LINES:
        raise FileError(path, f"more than the limit of {MAX_LINES:,} lines")
    line_count = len(_content_lines(text))
    best, most = TranscriptList("", ()), 0
    for form in ("Festvox", "table", "id: text list", "numbered list", "id text list"):
        script = table_script(parse_table(text, path), is_recording) if form == "table" else list_script(text, form)
        found = sum(is_recording(transcript.id) for transcript in script.transcripts)
        if found > most:
            best, most = script, found
        if most and most >= line_count - 1:  # One line may be a header.
            break
    return with_kana_apart(best)


def _unpacked_text(path: Path) -> str:
    data = read_bytes(path)
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_TEXT_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise FileError(path, "the gzip data is damaged or cut short") from error
        if len(data) > MAX_TEXT_BYTES:
            raise FileError(path, f"unpacks to more than the limit of {MAX_TEXT_BYTES // 2**20} MB")
    return decode(data, path)


def _content_lines(text: str) -> list[tuple[int, str]]:
    stripped = enumerate(map(str.strip, text.split("\n")), 1)
    return [(number, line) for number, line in stripped if line and not line.startswith(_COMMENT_SIGNS)]


def list_script(text: str, form: str) -> TranscriptList:
    transcripts = []
    for number, line in _content_lines(text):
        if match := _LISTS[form].match(line):
            said = re.sub(r'\\(["\\])', r"\1", match["text"]) if form == "Festvox" else match["text"]
            transcripts.append(Transcript(number, match["id"].strip(), said.strip()))
        else:
            transcripts.append(Transcript(number, "", line))
    # A bare list of names, as for a training split, gives no text.
    return TranscriptList(form, tuple(transcripts) if any(t.id and t.text for t in transcripts) else ())


def with_kana_apart(script: TranscriptList) -> TranscriptList:
    """Split `text,kana` where most lines have that form."""
    split = []
    for transcript in script.transcripts:
        text, _, kana = transcript.text.rpartition(",")
        is_reading = _JAPANESE.search(text) and _KANA.fullmatch(kana) and len(kana) >= 0.6 * len(text)
        split.append(replace(transcript, text=text.strip(), spoken=kana.strip()) if is_reading else transcript)
    changed = sum(new is not old for new, old in zip(split, script.transcripts, strict=True))
    return replace(script, transcripts=tuple(split)) if 2 * changed >= len(split) else script


def table_script(table: Table, is_recording: IsRecording) -> TranscriptList:
    headings, rows = _header_and_body(table, is_recording)
    width = min(max((len(row.cells) for row in rows), default=0), _MAX_COLUMNS)
    if width < 2:
        return TranscriptList("table", ())
    found = [sum(is_recording(row.cell(column)) for row in rows) for column in range(width)]
    named = _headed(headings, _ID_HEADINGS)
    id_column = max(range(width), key=lambda column: (found[column], column in named))
    if not found[id_column]:
        return TranscriptList("table", ())
    columns = _columns_by_heading(headings, id_column, table.separator)
    columns = columns or _columns_by_content(rows, width, id_column, table.separator)
    if columns.kana is None and not columns.runs_on:
        others = [column for column in range(width) if column not in (id_column, *columns.texts)]
        columns = replace(columns, kana=next((column for column in others if _holds_kana(rows, column)), None))
    transcripts = tuple(_transcript(row, columns, table.separator) for row in rows) if columns.texts else ()
    return TranscriptList("LJSpeech" if table.separator == "|" else "table", transcripts)


def _header_and_body(table: Table, is_recording: IsRecording) -> tuple[list[str], list[Row]]:
    rows = [row for row in table.rows if not row.cells[0].startswith(_COMMENT_SIGNS) or row.cells[0] == "#"]
    if table.separator == ";":
        rows = [row for row in rows if not row.source.startswith("; ")]
    for at, row in enumerate(rows[:20]):
        if any(map(is_recording, row.cells)):
            break
        headings = [re.sub(r"[\W_]", "", cell).casefold() for cell in row.cells]
        if len(headings) > 1 and any(_headed(headings, known) for known in (_ID_HEADINGS, *_TEXT_HEADINGS)):
            return headings, [other for other in rows[at + 1 :] if other.cells != row.cells]
    return [], rows


def _headed(headings: Sequence[str], pattern: re.Pattern[str]) -> list[int]:
    return [column for column, heading in enumerate(headings) if heading and pattern.fullmatch(heading)]


def _columns_by_heading(headings: Sequence[str], id_column: int, separator: str) -> _Columns | None:
    texts = [column for pattern in _TEXT_HEADINGS for column in _headed(headings, pattern) if column != id_column]
    if not texts:
        return None
    kana = next(iter(_headed(headings, _KANA_HEADINGS)), None)
    return _Columns(id_column, texts, kana, runs_on=separator in ",;" and texts == [len(headings) - 1])


def _columns_by_content(rows: Sequence[Row], width: int, id_column: int, separator: str) -> _Columns:
    if separator in ",;" and id_column == 0 and any(_has_prose_separator(row, separator) for row in rows):
        return _Columns(0, [1], runs_on=True)
    # Speakers, dates and tags repeat, so they have few letters once each value is counted only once.
    letters = {}
    for column in set(range(width)) - {id_column}:
        if values := {cell for row in rows if (cell := row.cell(column)) and not _NOT_TEXT.fullmatch(cell)}:
            letters[column] = sum(sum(map(str.isalpha, value)) + value.count(" ") for value in values)
    kana = [column for column in letters if _holds_kana(rows, column)]
    japanese = [column for column in letters if any(_JAPANESE.search(row.cell(column)) for row in rows)]
    written = [column for column in japanese if column not in kana[-1:]] or japanese or list(letters)
    best = sorted(written, key=lambda column: -letters[column])[:1]
    is_ljspeech = separator == "|" and id_column == 0 and set(written) == {1, 2}
    if is_ljspeech and _is_normalised(rows):
        best = [2, 1]
    return _Columns(id_column, best)


def _has_prose_separator(row: Row, separator: str) -> bool:
    """As in `a1,Well, well`: no space follows the real separator, but one follows the next."""
    _, _, rest = row.source.partition(separator)
    return len(row.cells) > 2 and not rest.startswith((" ", '"')) and f"{separator} " in rest.split('"')[0].rstrip()


def _is_normalised(rows: Sequence[Row]) -> bool:
    """Whether the third column is the second spelled out, rather than a speaker's name or the only text."""
    pairs = [(row.cell(1), row.cell(2)) for row in rows[:200] if row.cell(2)]
    alike = sum(
        any(map(str.isdigit, raw)) or not set(raw.casefold().split()).isdisjoint(full.casefold().split())
        for raw, full in pairs
    )
    return 2 * alike >= len(pairs) and 2 * len({full for _, full in pairs}) >= len({raw for raw, _ in pairs})


def _holds_kana(rows: Sequence[Row], column: int) -> bool:
    cells = [cell for row in rows if (cell := row.cell(column))]
    return bool(cells) and sum(bool(_KANA.fullmatch(cell)) for cell in cells) >= 0.9 * len(cells)


def _transcript(row: Row, columns: _Columns, separator: str) -> Transcript:
    text = next(filter(None, map(row.cell, columns.texts)), "")
    if columns.runs_on and len(row.cells) > columns.texts[0] + 1:
        text = row.source.split(separator, columns.texts[0])[-1].strip().rstrip(separator)
    return Transcript(row.line, row.cell(columns.id), text, "" if columns.kana is None else row.cell(columns.kana))
