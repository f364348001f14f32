"""Fetches the CMU ARCTIC corpus, when the user asks for it."""

import hashlib
import http.client
import shutil
import tarfile
import tempfile
import urllib.error
import urllib.request
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from workbench.errors import FileError, WorkbenchError
from workbench.formats.syncing import rename_durably, sync_file
from workbench.progress import Progress, silent

ARCTIC_URL = "http://festvox.org/cmu_arctic/packed/cmu_us_slt_arctic.tar.bz2"
ARCTIC_SHA256 = "7c173297916acf3cc7fcab2713be4c60b27312316765a90934651d367226b4ea"
ARCTIC_FOLDER = "cmu_us_slt_arctic"
ARCTIC_CREDIT = (
    "Recordings from CMU ARCTIC, speaker slt. Copyright (c) 2003 Carnegie Mellon University."
    " Free to use for any purpose, on the conditions in the corpus's COPYING."
)
MAX_ARCHIVE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 2**30
MAX_MEMBERS = 50_000
TIMEOUT_S = 20.0

_EXPECTED_BYTES = 78 * 2**20
_BLOCK_BYTES = 2**16
_PROMPTS = "etc/txt.done.data"
_WANTED = ("wav/*.wav", "lab/*.lab", _PROMPTS, "COPYING", "README")


def download_arctic(
    parent: Path, progress: Progress = silent, url: str = ARCTIC_URL, sha256: str = ARCTIC_SHA256
) -> Path:
    """Downloads the corpus into a folder within `parent`, unless it is there already, and returns that folder.

    The folder appears only when the archive has passed its checksum and is wholly unpacked.
    """
    corpus = parent / ARCTIC_FOLDER
    try:
        if _is_corpus(corpus):
            return corpus
        if corpus.exists():
            raise FileError(corpus, "is in the way of the download and is not a whole corpus; move or delete it")
        parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".download-", dir=parent) as scratch:
            unpacked = Path(scratch, ARCTIC_FOLDER)
            with Path(scratch, "archive").open("w+b") as archive:
                _fetch(url, sha256, archive, progress)
                _unpack(url, archive, unpacked, progress)
            if not _is_corpus(unpacked):
                raise WorkbenchError(f"{url}: the archive holds no recordings with transcripts")
            if not _is_corpus(corpus):  # Another window may have finished first.
                rename_durably(unpacked, corpus)
    except OSError as error:
        raise FileError.from_os(parent, error) from error
    return corpus


def _is_corpus(folder: Path) -> bool:
    return (folder / _PROMPTS).is_file() and any(folder.glob("wav/*.wav"))


def _fetch(url: str, sha256: str, archive: BinaryIO, progress: Progress) -> None:
    digest = hashlib.sha256()
    for block in _blocks(url, progress):
        digest.update(block)
        archive.write(block)
    if digest.hexdigest() != sha256.lower():
        raise WorkbenchError(f"{url}: the download has the wrong SHA-256 checksum, so it was discarded; try again")


def _blocks(url: str, progress: Progress) -> Iterator[bytes]:
    stage, done = "Downloading CMU ARCTIC", 0
    progress(stage, 0, _EXPECTED_BYTES // 1024)
    try:
        with urllib.request.urlopen(url, timeout=TIMEOUT_S) as response:
            stated = int(response.headers.get("Content-Length") or 0)
            # read1 returns whatever has arrived, so a slow link can still be cancelled.
            while max(stated, done) <= MAX_ARCHIVE_BYTES and (block := response.read1(_BLOCK_BYTES)):
                done += len(block)
                progress(stage, done // 1024, max(stated or _EXPECTED_BYTES, done, 1024) // 1024)
                yield block
    except urllib.error.HTTPError as error:
        error.close()
        raise WorkbenchError(f"{url}: the server answered with error {error.code}; try again later") from error
    except (OSError, ValueError, http.client.HTTPException) as error:
        reason = " ".join(str(getattr(error, "reason", error)).split())
        raise WorkbenchError(f"{url}: the download failed ({reason}); check the connection and try again") from error
    if max(stated, done) > MAX_ARCHIVE_BYTES:
        raise WorkbenchError(f"{url}: larger than the limit of {MAX_ARCHIVE_BYTES // 2**20} MB")
    if done < stated:
        raise WorkbenchError(f"{url}: the connection broke before the end; try again")


def _unpack(url: str, archive: BinaryIO, folder: Path, progress: Progress) -> None:
    """Unpacks the files that the corpus needs. No link, device, owner or mode is taken from the archive."""
    size, unpacked_bytes = archive.tell(), 0
    archive.seek(0)
    try:
        with tarfile.open(fileobj=archive, mode="r|*") as members:
            for count, member in enumerate(members, 1):
                progress("Unpacking CMU ARCTIC", archive.tell() // 1024, max(size // 1024, 1))
                unpacked_bytes += member.size
                if unpacked_bytes > MAX_UNPACKED_BYTES or count > MAX_MEMBERS:
                    raise WorkbenchError(f"{url}: the archive unpacks to far more than the corpus should")
                if (place := _place(url, member)) and (source := members.extractfile(member)):
                    (folder / place).parent.mkdir(parents=True, exist_ok=True)
                    with (folder / place).open("wb") as file:
                        shutil.copyfileobj(source, file)
                        file.flush()
                        sync_file(file.fileno())
    except (tarfile.TarError, EOFError) as error:
        raise WorkbenchError(f"{url}: the archive is damaged") from error


def _place(url: str, member: tarfile.TarInfo) -> PurePosixPath | None:
    """Returns the path within the corpus for a member of the archive, or None if the corpus does not need it."""
    path = PurePosixPath(member.name)
    if path.is_absolute() or ".." in path.parts:
        raise WorkbenchError(f"{url}: the archive holds the unsafe path {member.name!r}")
    place = PurePosixPath(*path.parts[1:])
    is_wanted = any(len(place.parts) == wanted.count("/") + 1 and place.match(wanted) for wanted in _WANTED)
    is_portable = "\\" not in member.name and ":" not in member.name
    return place if member.isfile() and is_wanted and is_portable else None
