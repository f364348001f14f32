"""Lists that give a recording's id and its text on each line."""

import csv
import re
from contextlib import suppress
from dataclasses import replace

from workbench.formats.transcripts.content import content_of
from workbench.formats.transcripts.script import IsRecording, Transcript, TranscriptList
from workbench.formats.transcripts.times import with_span

COMMENT_SIGNS = (";", "#", "//")
KANA = re.compile(r"[\W_]*+[ぁ-ゖァ-ヺーｦ-ﾟ][ぁ-ゖァ-ヺーｦ-ﾟゝゞヽヾ\W_]*+")
JAPANESE = re.compile(r"[ぁ-ヺ一-鿿]")

_LISTS = {
    "Festvox": re.compile(r'\(\s*+(?P<id>[^\s"]++)\s*+["“](?P<text>.*)["”]\s*+\)'),
    "Sphinx": re.compile(r"(?P<text>.*)\((?P<id>[^\s()]++)(?: -?\d++)?\)$"),
    "id: text list": re.compile(r"(?P<id>(?:[A-Za-z]:[\\/](?=[^:]*+:))?[^:：]++)[:：](?P<text>.*)"),
    "numbered list": re.compile(r"(?P<id>[0-9]{1,9}+)[.):]\s(?P<text>.*)"),
    "id text list": re.compile(r"(?P<id>\S++)(?:\s++[-–=]\s)?(?P<text>.*)"),
}
_SENTENCE_MARK = re.compile(r"</?s>", re.IGNORECASE)
_QUOTED_LINE = re.compile(r'^ *+"((?:[^"\n]++|"")++)"[,;\t ]*+$', re.MULTILINE)
_MEASURED = re.compile(r"(?P<first>\d++\.\d++)\s++(?:(?P<end>\d++\.\d++)\s++)?(?P<text>.+)")
_FIRST_FIELD = re.compile(r"\(? ?([^|\t:;, ]*+)")
_CODE_FENCE = re.compile(r"^[ \t]*+(?:`{3,}+|~{3,}+) *+[\w+-]*+[,;\t ]*+$", re.MULTILINE)


def without_fences(text: str) -> str:
    """Empties the lines that Markdown puts around a block. They come along when a script is copied from a page."""
    return _CODE_FENCE.sub("", text)


def content_lines(text: str) -> list[tuple[int, str]]:
    stripped = enumerate(map(str.strip, text.split("\n")), 1)
    return [(number, line) for number, line in stripped if line and not line.startswith(COMMENT_SIGNS)]


def list_script(text: str, form: str) -> TranscriptList:
    """Reads the text as a list in the given form. A line in another form gets an empty id."""
    transcripts = []
    for number, line in content_lines(text):
        if match := _LISTS[form].match(line):
            said = re.sub(r'\\(["\\])', r"\1", match["text"]) if form == "Festvox" else match["text"]
            said = _SENTENCE_MARK.sub("", said) if form == "Sphinx" else said
            transcripts.append(Transcript(number, match["id"].strip(), said.strip()))
        else:
            transcripts.append(Transcript(number, "", line))
    if form == "id text list":
        transcripts = _without_measures(transcripts)
    # A bare list of names, as for a training split, gives no text.
    texts = [each.text for each in transcripts if each.id and each.text]
    return TranscriptList(form, tuple(transcripts) if texts else (), content_of(texts))


def _without_measures(transcripts: list[Transcript]) -> list[Transcript]:
    """Takes out the duration, or the start and the end, if every line has them between its id and its words."""
    matches = [match for each in transcripts if (match := _MEASURED.fullmatch(each.text))]
    if len(matches) < max(len(transcripts), 2) or len({match["first"] for match in matches}) == 1:
        return transcripts
    plain = [(replace(each, text=match["text"]), match) for each, match in zip(transcripts, matches, strict=True)]
    return [
        with_span(each, float(match["first"]), float(match["end"])) if match["end"] else each for each, match in plain
    ]


def with_kana_apart(script: TranscriptList) -> TranscriptList:
    """Split `text,kana` where most lines have that form."""
    split = []
    for transcript in script.transcripts:
        text, _, kana = transcript.text.rpartition(",")
        is_reading = JAPANESE.search(text) and KANA.fullmatch(kana) and len(kana) >= 0.6 * len(text)
        split.append(replace(transcript, text=text.strip(), spoken=kana.strip()) if is_reading else transcript)
    changed = sum(new is not old for new, old in zip(split, script.transcripts, strict=True))
    return replace(script, transcripts=tuple(split)) if 2 * changed >= len(split) else script


def out_of_spreadsheet(text: str, is_recording: IsRecording) -> str:
    """Returns the lines as they were typed, if a spreadsheet has saved lines such as `a1|Well, yes` as CSV.

    It quotes a whole line that holds a comma. If it split the lines at their commas, it pads them to one width.
    """

    def unquoted(match: re.Match[str]) -> str:
        first = _FIRST_FIELD.match(match[1])
        is_line = "|" in match[1] or (first and is_recording(first[1]))
        return match[1].replace('""', '"') if is_line else match[0]

    lines = text.split("\n")
    for separator in ",;\t":
        if any("|" in line and line.endswith(separator) for line in lines):
            with suppress(csv.Error):
                rows = [next(csv.reader([line], delimiter=separator), []) for line in lines]
                filled = [row for row in rows if any(row)]
                if len(filled) > 1 and all("|" in row[0] and len(row) == len(filled[0]) for row in filled):
                    return "\n".join(separator.join(row).rstrip(separator) for row in rows)
    return _QUOTED_LINE.sub(unquoted, text)
