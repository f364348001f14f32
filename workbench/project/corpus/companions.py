"""Reads a recording's companions: the files that are named after it and hold its labels or its text."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from workbench.errors import FileError
from workbench.formats.cues import CUE_SUFFIXES, SUBTITLES, read_cues
from workbench.formats.labels import LabelFile, NotLabels, PhoneLabels, interpret_labels, read_labels
from workbench.formats.sound.audio_file import probe_audio
from workbench.formats.textfile import read_text
from workbench.project.corpus.cutting import Marking
from workbench.project.corpus.cutting.speakers import speaker_tiers
from workbench.project.corpus.listing import Skipped
from workbench.project.corpus.walking import LABEL_SUFFIXES, File

COMPANION_SUFFIXES = (*LABEL_SUFFIXES, ".txt")
_PEEKED_CHARACTERS = 2000
_WHOLE_TIMES = re.compile(r"^[ \t]*+\d++[ \t,]++[1-9]\d*+[ \t,]", re.MULTILINE)
_TIMED_LINE = re.compile(r"^[ \t]*+\d[\d.,]*+[ \t]++\d[\d.,]*+\s", re.MULTILINE)
_AUDACITY_LINE = re.compile(r"\d++[.,]\d++\t\d++[.,]\d++\t")
_LANGUAGE_TAG = re.compile(r"\.[a-z]{2,3}([-_]\w{2,8}){0,2}$", re.IGNORECASE)
_TIMIT_SPAN = re.compile(r"\s*+(\d++) \d{4,}+ ")


@dataclass
class Companions:
    text: str = ""
    labels: PhoneLabels | None = None
    skipped: list[Skipped] = field(default_factory=list)
    marking: Marking | None = None
    """The times of the recording's sentences, if a file gives them."""


def without_language_tag(file: File) -> str:
    """Returns a file's stem without the language that subtitles often add, as in "talk.en-GB.srt"."""
    return _LANGUAGE_TAG.sub("", file.stem) if file.kind in CUE_SUFFIXES else file.stem


def read_companions(audio: File, files: Sequence[File]) -> Companions:
    """Returns the text and labels in a recording's companion files, with a note on each file that has a fault.

    Of several label files, one with timed phones is preferred, and then one that also has words.
    """
    found, timed = Companions(), []
    is_timit = any(file.kind == ".phn" for file in files)
    for file in sorted(files, key=_preference):
        try:
            content = _read(file, audio)
        except FileError as error:
            found.skipped.append(Skipped(file.subject, error.cause))
            continue
        if isinstance(content, str):
            found.text = found.text or _without_span(content, is_timit)
            continue
        if file.kind not in CUE_SUFFIXES:
            labels = interpret_labels(content)
            if not (labels.phones or labels.text):
                found.skipped.append(Skipped(file.subject, "holds neither timed phones nor words"))
                continue
            timed.append(labels)
        if unused := _take_times(found, file, content):
            found.skipped.append(Skipped(file.subject, unused))
        else:
            found.skipped += [Skipped(file.subject, f"used, but {note}") for note in content.notes]
    found.labels = max(timed, key=lambda labels: (bool(labels.phones), bool(labels.words)), default=None)
    if found.marking and found.labels:
        found.marking = replace(found.marking, label_text=found.labels.text)
    return found


def _take_times(found: Companions, file: File, content: LabelFile) -> str:
    """Takes the times of sentences from the first file that has them. Returns why a file of cues is not used."""
    if found.marking:
        return f"not used, because {found.marking.subject} gives the times" if file.kind in CUE_SUFFIXES else ""
    if tiers := speaker_tiers(content):
        found.marking = Marking(file.subject, tiers, content.format_name == SUBTITLES)
    return "holds no timed speech" if file.kind in CUE_SUFFIXES and not tiers else ""


def _without_span(text: str, is_timit: bool) -> str:
    """Returns a transcript without the first and last sample numbers that TIMIT writes before the sentence."""
    span = _TIMIT_SPAN.match(text)
    return text[span.end() if span and (is_timit or span[1] == "0") else 0 :].strip()


def _preference(file: File) -> tuple[int, bool, bool]:
    is_tagged = without_language_tag(file) != file.stem
    return COMPANION_SUFFIXES.index(file.kind), not file.stem.endswith(".normalized"), is_tagged


def _read(file: File, audio: File) -> LabelFile | str:
    """Returns the file's labels, or its text if it is a transcript."""
    path = file.path
    if file.kind in CUE_SUFFIXES:
        return read_cues(path)
    text = read_text(path)
    if file.kind == ".txt" and len(_TIMED_LINE.findall(text)) < 2 and not _AUDACITY_LINE.match(text):
        return text
    rate, duration_s = None, None
    if file.kind != ".textgrid" and _WHOLE_TIMES.search(text, 0, _PEEKED_CHARACTERS):
        # Only the recording can tell samples from milliseconds. If it is damaged, the analysis says so.
        with suppress(FileError):
            rate, duration_s = probe_audio(audio.path)
    try:
        return read_labels(path, duration_s, rate)
    except NotLabels:
        if file.kind not in (".lab", ".txt"):
            raise
        return text
