"""Names the recordings, and finds the one that an id or a file's name refers to."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TypeAlias

from workbench.errors import FileError
from workbench.formats.sound.audio_file import AUDIO_SUFFIXES, probe_audio
from workbench.progress import Progress, counted
from workbench.project.corpus.listing import Skipped
from workbench.project.corpus.walking import AUDIO_FOLDERS, FOREIGN_AUDIO_SUFFIXES, LABEL_SUFFIXES, File, Files

_Key: TypeAlias = tuple[str, ...]
_ENDINGS = frozenset((*AUDIO_SUFFIXES, *FOREIGN_AUDIO_SUFFIXES, *LABEL_SUFFIXES, ".txt", ".normalized", ".original"))
_WIDE_BAND_RATE = 16000
_COPIES_LISTED = 20
_MAX_SPELLINGS = 10
_MAX_PATH_CHARACTERS = 1024


def name_of(file: File) -> str:
    """Returns a recording's name: its path in the corpus, without the suffix and without folders such as `wav`.

    The name depends on no other file, so adding recordings renames none, and corrections stay with their recordings.
    """
    folders = (folder for folder in file.folders if folder.lower() not in AUDIO_FOLDERS)
    return unicodedata.normalize("NFC", "/".join((*folders, file.stem))).replace("\\", "_").replace(":", "_")


def choose_recordings(files: Files, progress: Progress) -> tuple[dict[str, File], list[Skipped]]:
    """Returns one audio file for each name, and notes on the copies and unreadable formats that were left over."""
    versions = defaultdict(list)
    for file in files.audio:
        versions[name_of(file)].append(file)
    chosen = {name: _best(versions[name]) for name in counted(sorted(versions), "Listing recordings", progress)}
    copies = [(file, chosen[name]) for name in chosen for file in versions[name] if file is not chosen[name]]
    skipped = [Skipped(copy.subject, f"another copy of {kept.subject}, which is used") for copy, kept in copies]
    if len(skipped) > _COPIES_LISTED:
        subject = f"{skipped[0].subject} and {len(skipped) - 1:,} more"
        skipped = [Skipped(subject, "other copies of recordings that are used in their best format")]
    for file in files.foreign_audio:
        if name_of(file) not in chosen:
            skipped.append(Skipped(file.subject, f"{file.kind} audio cannot be read; convert it to WAV or FLAC"))
    return chosen, skipped


def _best(versions: Sequence[File]) -> File:
    """Returns the best of several copies of one recording.

    Lossless formats are preferred to lossy ones, but a rate of at least 16 kHz matters more, because telephone prompts
    come as 8 kHz WAV beside 16 kHz G.722.
    """
    if len(versions) == 1:
        return versions[0]
    rates = dict.fromkeys(sorted(versions, key=lambda file: AUDIO_SUFFIXES.index(file.kind)), 0)
    for file in rates:
        with suppress(FileError):
            rates[file] = probe_audio(file.path)[0]
        if rates[file] >= _WIDE_BAND_RATE:
            break
    return max(rates, key=rates.__getitem__)


class Finder:
    """Finds the recording that an id in a transcript list, or the name of a label file, refers to.

    It looks in the nearest folder that has recordings, so one speaker's text never goes to another's audio.
    """

    def __init__(self, names: Iterable[str], aliases: Mapping[str, str]) -> None:
        """`aliases` maps further names to the recordings that they stand for."""
        self._below: dict[_Key, list[tuple[_Key, str]]] = defaultdict(list)
        self._tails: dict[_Key, dict[_Key, list[str]]] = {}
        self._exact: dict[_Key, list[str]] = defaultdict(list)
        for spelling, name in (*((name, name) for name in names), *aliases.items()):
            key = tuple(map(_folded, spelling.split("/")))
            self._exact[key].append(name)
            for depth in range(len(key)):
                self._below[key[:depth]].append((key[depth:], name))
        self._stems = {key[-1] for key in self._exact}
        self._folder_names = {key[-1] for key in self._below if key}

    def find(self, folders: Sequence[str], reference: str) -> list[str]:
        """Returns the names of the recordings that `reference` may mean, when it is written in a file in `folders`.

        More than one name means that the reference is ambiguous.
        """
        if len(reference) > _MAX_PATH_CHARACTERS:
            return []
        *written, stem = reference.replace("\\", "/").split("/")
        while _folded(stem) not in self._stems:
            stem, dot, ending = stem.rpartition(".")
            if (dot + ending).lower() not in _ENDINGS:
                return []
        names = self._nearest((*_folder_key((*folders, *written)), _folded(stem)))
        if not names and folders and written:
            names = self._nearest((*_folder_key(written), _folded(stem)))
        if 1 < len(names) <= _MAX_SPELLINGS:
            stem = unicodedata.normalize("NFC", stem)
            return [name for name in names if name.rpartition("/")[2] == stem] or names
        return names

    def _nearest(self, key: _Key) -> list[str]:
        if key in self._exact:
            return self._exact[key]
        depth = 0
        while depth < len(key) - 1 and key[: depth + 1] in self._below:
            depth += 1
        scope = key[:depth]
        for start in range(depth, len(key)):
            if names := self._exact.get(scope + key[start:]) or self._tails_in(scope).get(key[start:]):
                return names
            # A folder such as lab, or a path from another machine, may be ignored in the reference. A folder that
            # holds recordings may not, since it may be another speaker's.
            if start == len(key) - 2 and key[start] in self._folder_names and key[start] not in scope:
                break
        return []

    def _tails_in(self, scope: _Key) -> dict[_Key, list[str]]:
        if scope not in self._tails:
            self._tails[scope] = defaultdict(list)
            for key, name in self._below[scope]:
                for start in range(len(key)):
                    self._tails[scope][key[start:]].append(name)
        return self._tails[scope]


def _folder_key(folders: Sequence[str]) -> _Key:
    kept: list[str] = []
    for folder in folders:
        if folder == "..":
            del kept[-1:]
        elif folder not in ("", "."):
            kept.append(folder)
    return tuple(_folded(folder) for folder in kept if folder.lower() not in AUDIO_FOLDERS)


def _folded(part: str) -> str:
    """Returns a part of a path in a form that ignores case, Unicode form, and the zeros that spreadsheets drop."""
    if part.isdigit():
        return part.lstrip("0") or "0"
    return unicodedata.normalize("NFC", part).casefold().replace(":", "_")
