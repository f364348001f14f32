"""Files that give the times of the sentences in a recording. A cue is one piece of text with its start and end."""

from pathlib import Path

from workbench.formats.cues.elan import parse_elan
from workbench.formats.cues.subtitles import SUBTITLES, parse_subtitles
from workbench.formats.labels.label_file import LabelFile, check_length, naming
from workbench.formats.textfile import read_text

__all__ = ["CUE_SUFFIXES", "SUBTITLES", "read_cues"]

CUE_SUFFIXES = (".eaf", ".srt", ".vtt")


def read_cues(path: Path) -> LabelFile:
    """Returns the tiers of an ELAN file, or the cues of an SRT or WebVTT file with a tier for each voice."""
    text = read_text(path)
    with naming(path):
        check_length(text)
        return parse_elan(text) if path.suffix.lower() == ".eaf" else parse_subtitles(text)
