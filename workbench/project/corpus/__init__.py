"""Finds the recordings, transcripts and labels in a folder. It never writes there."""

import re
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.audio_file import AUDIO_SUFFIXES
from workbench.formats.labels import read_phone_labels
from workbench.formats.textfile import read_text
from workbench.progress import Progress, counted, silent
from workbench.project.corpus.listing import Entry, Listing, Skipped


def scan_corpus(folder: Path, progress: Progress = silent) -> Listing:
    texts = dict(re.findall(r'\(\s*(\S+)\s+"(.*)"\s*\)', read_text(folder / "etc" / "txt.done.data")))
    audio = sorted(path for path in (folder / "wav").glob("*") if path.suffix.lower() in AUDIO_SUFFIXES)
    if not audio:
        raise FileError(folder, "holds no recordings")
    entries, skipped = [], []
    for path in counted(audio, "Reading the corpus", progress):
        try:
            phones = read_phone_labels(folder / "lab" / f"{path.stem}.lab").phones
            entries.append(Entry(path.stem, path, texts.get(path.stem, ""), phones=phones))
        except FileError as error:
            skipped.append(Skipped(f"lab/{path.stem}.lab", error.cause))
    return Listing("Festvox", tuple(entries), tuple(skipped))
