"""Finds the columns of a table that hold the recording, its text and its speaker."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from workbench.formats.tables import Row, Table
from workbench.formats.transcripts.content import Content, content_of
from workbench.formats.transcripts.lists import COMMENT_SIGNS, JAPANESE, KANA
from workbench.formats.transcripts.script import Column, IsRecording, Transcript, TranscriptList
from workbench.formats.transcripts.times import TimeColumns

_MAX_COLUMNS = 40
_SAMPLE_CHARACTERS = 80
_ID_HEADINGS = re.compile(r"(audio|wav|utt|utterance|recording|clip)?(id|name|file|filename|path|filepath)?")
_TEXT_HEADINGS = (
    re.compile(r"(text|transcript(ion)?)?normali[sz]ed(text|transcript(ion)?|sentence)?"),
    re.compile(r"(raw|original)?(text|transcript(ion)?s?|sentences?)|テキスト|本文|文章?"),
    re.compile(r"prompts?|script|utterance|phrase|words?|orthography|kanji|表記|単語"),
)
_KANA_HEADINGS = re.compile(r"kana|hiragana|katakana|furigana|yomi|読み|よみ|かな|カナ|ふりがな|フリガナ")
_SPEAKER_HEADINGS = re.compile(r"(speaker|spk|client|reader|narrator)(id|name)?|話者")
_PHONE_HEADINGS = re.compile(r".*(phone(me|tic)?s?|ipa|arpabet|sampa|pinyin|pronunciation)(text|transcription)?")
_ASIDE_HEADINGS = re.compile(r"notes?|comments?|remarks?|.*translation|pred.*")
_TAG_HEADINGS = re.compile(r"gender|age|accents?|locale|lang(uage)?|variant|(sentence)?domain")
_MEASURE_HEADINGS = re.compile(r".*(duration|length|votes|rate|frames|samples|size|count|score)(ms|s|sec|seconds)?")
_BEYOND_LATIN = re.compile(r"[\u0370-\u1cff\u3040-\ud7ff]")


@dataclass(frozen=True)
class _Columns:
    id: int
    texts: Sequence[int]
    """Best first. A row takes the first that it fills."""
    content: Content = Content.WORDS
    kana: int | None = None
    speaker: int | None = None
    runs_on: bool = False
    """The text is last and was typed without quotes, so further separators are its own punctuation."""


def table_script(table: Table, is_recording: IsRecording, column: str = "") -> TranscriptList:
    """Reads a table whose header, if it has one, is among its first rows. `column` names the text's column."""
    titles, rows = _header_and_body(table, is_recording)
    form = "Common Voice" if {"clientid", "path", "sentence"} <= set(map(_plain, titles)) else "table"
    if table.separator in ",;" and (rejoined := _with_prose_rejoined(rows, table.separator, len(titles))):
        return headed_script(form, titles, rejoined, is_recording, column)
    return headed_script(form, titles, rows, is_recording, column, table.separator)


def headed_script(
    form: str,
    titles: Sequence[str],
    rows: Sequence[Row],
    is_recording: IsRecording,
    column: str = "",
    separator: str = "\t",
) -> TranscriptList:
    """Reads rows whose columns have the given titles. Without titles, the columns are told by what they hold."""
    headings = [_plain(title) for title in titles]
    width = min(max((len(row.cells) for row in rows), default=0), _MAX_COLUMNS)
    found = [sum(is_recording(row.cell(at)) for row in rows) for at in range(width)]
    if not any(found):
        return TranscriptList(form, ())
    named = _headed(headings, _ID_HEADINGS)
    id_column = max(range(width), key=lambda at: (found[at], "." in rows[0].cell(at), at in named))
    samples = {at: next((cell for row in rows if (cell := row.cell(at))), "") for at in range(width) if at != id_column}
    names = {at: titles[at] if at < len(titles) and titles[at] else str(at + 1) for at in samples if samples[at]}
    if not names:
        return TranscriptList(form, ())
    contents = {at: _content(rows, at, headings) for at in names}
    columns = _columns_by_heading(headings, contents, id_column, separator)
    columns = columns or _columns_by_content(rows, contents, id_column, separator)
    if separator == "|" and id_column == 0 and names.keys() == set(columns.texts):
        form = "LJSpeech"
    chosen = [at for at, name in names.items() if column and _plain(column) in (_plain(name), str(at + 1))]
    if chosen:
        runs_on = columns.runs_on and chosen[0] == columns.texts[0]
        columns = replace(columns, texts=chosen[:1], content=Content.WORDS, runs_on=runs_on)
    speakers = _headed(headings, _SPEAKER_HEADINGS)
    others = [] if columns.runs_on else [at for at in names if at not in columns.texts]
    if columns.kana is None:
        kana = (at for at in others if contents[at].is_words and _holds_kana(rows, at))
        columns = replace(columns, kana=next(kana, None))
    presumed = [at for at in others if not headings and 4 * len({row.cell(at) for row in rows}) <= len(rows)]
    columns = replace(columns, speaker=next(iter(speakers + presumed), None))
    plausible = {*columns.texts, *_headed(headings, _ASIDE_HEADINGS)}
    offered = [at for at in names if at in plausible or _could_be_text(rows, at, contents[at])]
    times = TimeColumns.among(headings)
    transcripts = (_transcript(row, columns, separator) for row in rows)
    return TranscriptList(
        form,
        tuple(map(times.applied, transcripts, rows) if times else transcripts),
        columns.content,
        names[columns.texts[0]],
        bool(chosen),
        tuple(Column(names[at], " ".join(samples[at][:_SAMPLE_CHARACTERS].split())) for at in offered),
        presumes_speakers=not speakers,
    )


def _with_prose_rejoined(rows: Sequence[Row], separator: str, heading_count: int) -> list[Row] | None:
    """Splits rows such as `a1,Well, yes,2.5` only where no space follows, if that gives all of them one width."""
    between, rejoined = re.compile(f"{separator}(?! )"), []
    for row in rows:
        is_plain = not row.source.startswith('"') and f'{separator}"' not in row.source
        cells = tuple(map(str.strip, between.split(row.source.rstrip(separator)))) if is_plain else row.cells
        rejoined.append(replace(row, cells=cells) if len(cells) < len(row.cells) else row)
    widths = {len(row.cells) for row in rejoined}
    is_even = len(widths) == 1 and min(widths) > 2 and heading_count in (0, *widths)
    return rejoined if is_even and rejoined != rows else None


def _plain(title: str) -> str:
    return re.sub(r"[\W_]", "", title).casefold()


def _header_and_body(table: Table, is_recording: IsRecording) -> tuple[Sequence[str], list[Row]]:
    rows = [row for row in table.rows if not row.cells[0].startswith(COMMENT_SIGNS) or row.cells[0] == "#"]
    if table.separator == ";":
        rows = [row for row in rows if not row.source.startswith("; ")]
    for at, row in enumerate(rows[:20]):
        if any(map(is_recording, row.cells)):
            break
        headings = [_plain(cell) for cell in row.cells]
        if len(headings) > 1 and any(_headed(headings, known) for known in (_ID_HEADINGS, *_TEXT_HEADINGS)):
            return row.cells, [other for other in rows[at + 1 :] if other.cells != row.cells]
    return [], rows


def _headed(headings: Sequence[str], pattern: re.Pattern[str]) -> list[int]:
    return [column for column, heading in enumerate(headings) if heading and pattern.fullmatch(heading)]


def _content(rows: Sequence[Row], column: int, headings: Sequence[str]) -> Content:
    """Returns what a column holds. Its heading can show that what looks like words or plain numbers is no text."""
    for pattern, content in (
        (_MEASURE_HEADINGS, Content.MEASURES),
        (_SPEAKER_HEADINGS, Content.CODES),
        (_ASIDE_HEADINGS, Content.CODES),
        (_TAG_HEADINGS, Content.CODES),
        (_PHONE_HEADINGS, Content.PHONES),
    ):
        if column in _headed(headings, pattern):
            return content
    return content_of(row.cell(column) for row in rows)


def _could_be_text(rows: Sequence[Row], column: int, content: Content) -> bool:
    """Says whether a column is worth offering. Codes, measures and one name that fills every row are not."""
    is_one_name = content == Content.NAMES and len({row.cell(column) for row in rows}) == 1
    return content <= Content.INTEGERS and not is_one_name


def _columns_by_heading(
    headings: Sequence[str], contents: dict[int, Content], id_column: int, separator: str
) -> _Columns | None:
    texts = [column for pattern in _TEXT_HEADINGS for column in _headed(headings, pattern) if column in contents]
    if any(content.is_words for content in contents.values()):
        # A column headed "text" may hold phones, and one headed "words" their count.
        texts = [column for column in texts if contents[column].is_words or contents[column] == Content.NAMES]
    if not texts:
        return None
    kana = next(iter(_headed(headings, _KANA_HEADINGS)), None)
    content = Content.PHONES if contents[texts[0]] == Content.PHONES else Content.WORDS
    return _Columns(id_column, texts, content, kana, runs_on=separator in ",;" and texts == [len(headings) - 1])


def _columns_by_content(rows: Sequence[Row], contents: dict[int, Content], id_column: int, separator: str) -> _Columns:
    if separator in ",;" and id_column == 0 and 1 in contents and any(_has_prose_separator(r, separator) for r in rows):
        # The text begins in the first column of words, and takes in all that follow.
        first = next((column for column, content in contents.items() if content.is_words), 1)
        return _Columns(0, [first], runs_on=True)
    values = {column: {row.cell(column) for row in rows} - {""} for column in contents}
    content = min(contents.values())
    best = [column for column in contents if contents[column] == content]
    if content == Content.WORDS_OR_IPA:  # IPA has no capitals.
        best = [column for column in best if any(value != value.lower() for value in values[column])] or best
    kana = [column for column in best if _holds_kana(rows, column)]
    japanese = [column for column in best if 2 * sum(map(_is_japanese, values[column])) > len(values[column])]
    # Beside text in another script, Latin letters are a transliteration or a translation.
    native = [column for column in best if 2 * sum(map(_is_beyond_latin, values[column])) > len(values[column])]
    written = [column for column in japanese if column not in kana[-1:]] or japanese or native or best
    if separator == "|" and id_column == 0 and written == [1, 2] and _is_normalised(rows):
        return _Columns(id_column, [2, 1], content)
    letters = {at: sum(sum(map(str.isalpha, value)) + value.count(" ") for value in values[at]) for at in written}
    return _Columns(id_column, [max(written, key=letters.__getitem__)], content)


def _is_beyond_latin(text: str) -> bool:
    return 2 * len(_BEYOND_LATIN.findall(text)) > sum(map(str.isalpha, text))


def _is_japanese(text: str) -> bool:
    return JAPANESE.search(text) is not None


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
    return bool(cells) and sum(bool(KANA.fullmatch(cell)) for cell in cells) >= 0.9 * len(cells)


def _transcript(row: Row, columns: _Columns, separator: str) -> Transcript:
    text = next(filter(None, map(row.cell, columns.texts)), "")
    if columns.runs_on and len(row.cells) > columns.texts[0] + 1:
        text = row.source.split(separator, columns.texts[0])[-1].strip().rstrip(separator)
    spoken, speaker = ("" if column is None else row.cell(column) for column in (columns.kana, columns.speaker))
    return Transcript(row.line, row.cell(columns.id), text, spoken, speaker)
