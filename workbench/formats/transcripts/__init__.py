"""Files that give the text of many recordings: lists, tables, JSON manifests and Kaldi folders."""

import gzip
import io
import zlib
from functools import cache
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.tables import parse_table
from workbench.formats.textfile import MAX_TEXT_BYTES, decode, read_bytes
from workbench.formats.transcripts.columns import headed_script, table_script
from workbench.formats.transcripts.kaldi import is_kaldi_text, kaldi_script
from workbench.formats.transcripts.lists import (
    content_lines,
    list_script,
    out_of_spreadsheet,
    with_kana_apart,
    without_fences,
)
from workbench.formats.transcripts.manifests import is_manifest, manifest_rows
from workbench.formats.transcripts.script import IsRecording, TranscriptList

MAX_LINES = 500_000


def read_transcripts(path: Path, is_recording: IsRecording, column: str = "") -> TranscriptList:
    """Reads the file in whichever form makes the most lines name a recording. The result is empty if none does.

    `column` is the heading or number of the column that holds the text. If the file has no such column, the text is
    found as usual, and the result's `is_column_chosen` is false.
    """
    text, is_recording = _unpacked_text(path), cache(is_recording)
    if text.count("\n") > MAX_LINES:
        raise FileError(path, f"more than the limit of {MAX_LINES:,} lines")
    text = without_fences(text)
    if is_kaldi_text(path):
        return kaldi_script(path, text, is_recording)
    if is_manifest(path, text):
        return headed_script("JSON manifest", *manifest_rows(path, text, is_recording), is_recording, column)
    text = out_of_spreadsheet(text, is_recording)
    line_count = len(content_lines(text))
    best, most = TranscriptList("", ()), 0
    for form in ("Festvox", "table", "Sphinx", "id: text list", "numbered list", "id text list"):
        if form == "table":
            script = table_script(parse_table(text, path), is_recording, column)
        else:
            script = list_script(text, form)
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
