"""Tells a label file's format by its content, and reads it."""

from dataclasses import replace
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.labels import praat
from workbench.formats.labels.htk import MLF_HEADER, parse_mlf
from workbench.formats.labels.label_file import LabelFile, Malformed, NotLabels, check_length, naming
from workbench.formats.labels.rows import (
    are_timed_rows,
    are_untimed_labels,
    content_lines,
    parse_rows,
    parse_untimed,
    with_tabs,
)
from workbench.formats.labels.textgrid import parse_textgrid
from workbench.formats.labels.times import Clues
from workbench.formats.labels.xlabel import parse_xlabel, xlabel_start
from workbench.formats.textfile import decode, read_bytes

_TIER_BY_SUFFIX = {".phn": "phones", ".segment": "phones", ".wrd": "words", ".word": "words", ".words": "words"}


def read_labels(path: Path, duration_s: float | None = None, rate: int | None = None) -> LabelFile:
    """The recording's length and rate, where known, settle a time unit that is in doubt."""
    files = read_label_files(path, duration_s, rate)
    if len(files) > 1:
        raise FileError(path, f"a master label file of {len(files):,} utterances, where one utterance is needed")
    return next(iter(files.values()))


def read_label_files(path: Path, duration_s: float | None = None, rate: int | None = None) -> dict[str, LabelFile]:
    """By utterance name. Only a master label file gives more than one."""
    data, suffix = read_bytes(path), path.suffix.lower()
    with naming(path):
        praat.refuse_unsupported(data)
        if data.startswith(b"EST_File"):
            raise Malformed("holds no labels: it is an EST file of pitch marks or other data")
        text = decode(data, path)
        check_length(text)
        clues = Clues(duration_s, rate, expects_samples=suffix in (".phn", ".wrd"))
        if text.lstrip().startswith(MLF_HEADER):
            return parse_mlf(text.split("\n"), clues)
        file = _parse(text, clues)
    if file is None:
        cause = "it is plain text, without start and end times" if text.strip() else "it is empty"
        raise NotLabels(path, f"holds no labels: {cause}")
    if suffix in _TIER_BY_SUFFIX and len(file.tiers) == 1 and not file.tiers[0].name:
        file = replace(file, tiers=(replace(file.tiers[0], name=_TIER_BY_SUFFIX[suffix]),))
    return {path.stem: file}


def _parse(text: str, clues: Clues) -> LabelFile | None:
    if class_name := praat.object_class(text):
        if class_name != "TextGrid":
            raise Malformed(f"holds no labels: it is a Praat {class_name}, not a TextGrid")
        return parse_textgrid(text)
    if "ooTextFile" in text[:200]:
        raise Malformed("the two lines that begin a Praat file are damaged")
    lines = text.split("\n")
    if (start := xlabel_start(lines)) is not None:
        return parse_xlabel(lines, start)
    content = content_lines(lines)
    if are_timed_rows(rows := with_tabs(content)):
        return parse_rows(rows, clues)
    return parse_untimed(content) if are_untimed_labels(content) else None
