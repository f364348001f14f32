"""Finds each sentence's file in a folder of another synthesiser's audio."""

import re
from collections.abc import Sequence
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.sound.audio_file import AUDIO_SUFFIXES


def sentence_files(folder: Path, utterances: Sequence[Sequence[str]]) -> list[Path]:
    """`utterances` names each sentence's recordings. Files go by those names, by numbers from 0, or by sorted order."""
    files, count = _audio_files(folder), len(utterances)
    named = [next(filter(None, (_named(folder, files, name) for name in names)), None) for names in utterances]
    if all(named):
        return list(filter(None, named))
    if not files:
        raise FileError(folder, "holds no audio files")
    numbered = {int(stem): path for stem, path in files.items() if re.fullmatch("[0-9]{1,9}", stem)}
    if 0 in numbered:
        if missing := [number for number in range(count) if number not in numbered]:
            raise FileError(folder, f"has no {missing[0]:03d}.wav for sentence {missing[0] + 1}")
        return [numbered[number] for number in range(count)]
    if any(named):
        raise FileError(folder, f"its files are named after utterances, but none is sentence {named.index(None) + 1}")
    if len(files) != count:
        raise FileError(
            folder,
            f"has {len(files)} audio files for {count} sentences; "
            "give one for each, or name them 000.wav, 001.wav… or after the corpus's utterances",
        )
    return [files[stem] for stem in sorted(files, key=_natural_order)]


def _audio_files(folder: Path) -> dict[str, Path]:
    """By stem. Of one sound in several formats, the first in `AUDIO_SUFFIXES` is taken."""
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() in AUDIO_SUFFIXES and path.name[0] != "."]
    except OSError as error:
        raise FileError.from_os(folder, error) from error
    return {path.stem: path for path in sorted(paths, key=lambda path: -AUDIO_SUFFIXES.index(path.suffix.lower()))}


def _named(folder: Path, files: dict[str, Path], name: str) -> Path | None:
    nested = (folder / f"{name}{suffix}" for suffix in AUDIO_SUFFIXES if "/" in name)
    return files.get(name) or next(filter(Path.is_file, nested), None)


def _natural_order(stem: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split("([0-9]+)", stem.casefold())]
