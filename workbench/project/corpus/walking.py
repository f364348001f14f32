"""Lists the audio, label and text files of a corpus, without opening any of them."""

import os
import re
from collections import deque
from dataclasses import dataclass, field
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.cues import CUE_SUFFIXES
from workbench.formats.sound.audio_file import AUDIO_SUFFIXES
from workbench.formats.transcripts.kaldi import KALDI_TABLES
from workbench.formats.transcripts.manifests import MANIFEST_SUFFIXES
from workbench.progress import Progress
from workbench.project.corpus.listing import Skipped

MAX_RECORDINGS = 100_000
MAX_FILES = 1_000_000
MAX_DEPTH = 20

AUDIO_FOLDERS = frozenset({"wav", "wavs", "wave", "mp3", "flac", "ogg", "opus", "aiff", "g722", "audio", "clips"})
LABEL_SUFFIXES = (".textgrid", ".lab", ".phn", ".rec", ".segment", *CUE_SUFFIXES)
FOREIGN_AUDIO_SUFFIXES = (".wma", ".gsm", ".ulaw", ".alaw", ".raw", ".pcm")
PAPERWORK = re.compile(
    r"(readme|licen[cs]e|copying|changes|changelog|credits|authors|notice)(?![a-z\d])", re.IGNORECASE
)
_TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".psv", *MANIFEST_SUFFIXES)
_LIST_SUFFIXES = (".txt", ".text", ".data", ".list", ".lst", ".trans", ".transcription", ".mlf", *_TABLE_SUFFIXES)
_WORKBOOK_SUFFIXES = (".xlsx", ".xls", ".ods", ".numbers")
_DOCUMENT_SUFFIXES = (".doc", ".docx", ".odt", ".rtf", ".pdf", ".pages", ".epub", ".parquet", ".arrow")
_SCRIPT_NAME = re.compile(r"(metadata|manifest|(tran)?script(ion)?s?|prompts|sentences)(?![a-z])", re.IGNORECASE)
_BARE_LISTS = ("text", "prompts", "transcript", "transcripts", "transcription", "metadata", *KALDI_TABLES)
_FESTVOX_PROMPTS = "txt.done.data"
_FESTVOX_FOLDERS = AUDIO_FOLDERS | {"etc", "lab", "txt", "textgrid", "textgrids"}
_SYSTEM_FOLDERS = ("__MACOSX", "__pycache__", "@eaDir", "$RECYCLE.BIN", "System Volume Information")
_WRONG_FOLDER = "choose the folder that holds only the corpus"


@dataclass(frozen=True, slots=True)
class File:
    location: str
    folders: tuple[str, ...]
    """The folders that lead from the top of the corpus to the file."""
    stem: str
    suffix: str

    @property
    def path(self) -> Path:
        return Path(self.location)

    @property
    def kind(self) -> str:
        """The suffix in lower case."""
        return self.suffix.lower()

    @property
    def subject(self) -> str:
        """The path within the corpus, as the import report shows it."""
        return "/".join((*self.folders, self.stem + self.suffix))


@dataclass
class Files:
    audio: list[File] = field(default_factory=list)
    foreign_audio: list[File] = field(default_factory=list)
    """Audio files in formats that cannot be read."""
    texts: list[File] = field(default_factory=list)
    """The files that may hold transcripts or labels."""
    skipped: list[Skipped] = field(default_factory=list)


def walk(folder: Path, progress: Progress) -> Files:
    """Returns the files under `folder`, grouped by what they may hold.

    Links are followed, but no folder is read twice.
    """
    return _Walk(folder, progress).run()


class _Walk:
    def __init__(self, root: Path, progress: Progress) -> None:
        self._root, self._progress = root, progress
        self._files = Files()
        self._count = 0
        # Links are followed after all real folders, so that a folder with a link to it keeps its real name.
        self._pending: deque[tuple[str, ...]] = deque([()])
        self._links: deque[tuple[str, ...]] = deque()
        self._visited = set(Path(os.path.realpath(root)).parents)

    def run(self) -> Files:
        while self._pending or self._links:
            folders = (self._pending or self._links).popleft()
            path = self._root.joinpath(*folders)
            if (real := Path(os.path.realpath(path))) in self._visited:
                continue
            self._visited.add(real)
            self._progress("Looking for recordings", 0, 1)
            try:
                self._visit(path, folders)
            except OSError as error:
                if not folders:
                    raise FileError.from_os(path, error) from error
                self._skip(folders, FileError.from_os(path, error).cause)
        return self._files

    def _visit(self, path: Path, folders: tuple[str, ...]) -> None:
        entries = self._entries(path)
        names = {entry.name.lower() for entry in entries}
        is_festvox = "etc" in names and not names.isdisjoint(AUDIO_FOLDERS) and _has_prompts(path / "etc")
        if path.name == "etc" and _FESTVOX_PROMPTS in names:
            entries = [entry for entry in entries if entry.name.lower() == _FESTVOX_PROMPTS]
        for entry in entries:
            parts = (*folders, entry.name)
            if not _is_unicode(entry.name):
                self._skip(parts, "its name is not valid Unicode; rename it")
            elif not _is_folder(entry):
                self._take(entry, folders)
            elif is_festvox and entry.name.lower() not in _FESTVOX_FOLDERS:
                if _holds_audio(Path(entry.path)):
                    self._skip(parts, "not read, since a Festvox corpus keeps its recordings in wav")
            elif len(parts) > MAX_DEPTH:
                self._skip(parts, f"more than {MAX_DEPTH} folders deep")
            else:
                (self._links if entry.is_symlink() else self._pending).append(parts)

    def _entries(self, path: Path) -> list[os.DirEntry[str]]:
        entries = []
        with os.scandir(path) as found:
            for entry in found:
                self._count += 1
                if self._count > MAX_FILES:
                    raise FileError(self._root, f"holds more than the limit of {MAX_FILES:,} files; {_WRONG_FOLDER}")
                if not entry.name.startswith((".", "~$")) and entry.name not in _SYSTEM_FOLDERS:
                    entries.append(entry)
        return sorted(entries, key=lambda entry: entry.name)

    def _take(self, entry: os.DirEntry[str], folders: tuple[str, ...]) -> None:
        stem, dot, ending = entry.name.rpartition(".")
        file = File(entry.path, folders, stem, dot + ending) if dot else File(entry.path, folders, ending, "")
        if file.kind in _WORKBOOK_SUFFIXES:
            self._skip((*folders, entry.name), "a workbook is not read; save it as CSV")
        elif (group := self._group(file)) is not None:
            # Opening a pipe would wait for ever.
            if file.path.is_file() if entry.is_symlink() else entry.is_file():
                group.append(file)
            else:
                self._skip((*folders, entry.name), "a broken link, or not an ordinary file")
        elif (file.kind in _DOCUMENT_SUFFIXES and not PAPERWORK.match(file.stem)) or _SCRIPT_NAME.match(file.stem):
            self._skip((*folders, entry.name), "not read; if it holds the text, save it as plain text or CSV")
        if len(self._files.audio) > MAX_RECORDINGS:
            raise FileError(self._root, f"holds more than the limit of {MAX_RECORDINGS:,} recordings; {_WRONG_FOLDER}")

    def _group(self, file: File) -> list[File] | None:
        if file.kind in AUDIO_SUFFIXES:
            return self._files.audio
        if file.kind in FOREIGN_AUDIO_SUFFIXES:
            return self._files.foreign_audio
        name = (file.stem + file.suffix).lower().removesuffix(".gz")
        is_text = file.kind in LABEL_SUFFIXES or name.endswith(_LIST_SUFFIXES) or name in _BARE_LISTS
        return self._files.texts if is_text else None

    def _skip(self, parts: tuple[str, ...], reason: str) -> None:
        self._files.skipped.append(Skipped("/".join(parts).encode(errors="replace").decode(), reason))


def _is_unicode(name: str) -> bool:
    return name.isascii() or not any("\ud800" <= character <= "\udfff" for character in name)


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:
        return False


def _has_prompts(etc: Path) -> bool:
    return any(etc.glob("*.data"))


def _holds_audio(folder: Path) -> bool:
    return any(path.suffix.lower() in AUDIO_SUFFIXES for path in folder.glob("*"))
