"""Caches the analysis of each recording under a hash of its audio file, called its digest.

Audio, frames and pitch marks are appended to three flat files, which a voice maps into memory as they are. A fourth
file has an entry for each recording, which says where its data lies.
"""

import json
import mmap
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np

from workbench.arrays import Array
from workbench.engine.units.features import FEATURE_COUNT
from workbench.errors import FileError
from workbench.progress import Progress, counted
from workbench.project.recordings.analysis import Analysis, AnalysisSettings

_PARTS: dict[str, np.dtype[np.generic]] = {
    "audio": np.dtype("<i2"),
    "frames": np.dtype(("<f4", FEATURE_COUNT)),
    "marks": np.dtype("<i8"),
}
_GROWTH = "growth"
_MOST_RESIDENT = 200 * 2**20
_ENTRY = np.dtype(
    [
        ("digest", "S32"),
        *((f"{part}_{field}", "<i8") for part in _PARTS for field in ("start", "count")),
        ("level_db", "<f8"),
        ("polarity", "<i8"),
        ("content_checksum", "<u4"),
        ("checksum", "<u4"),
    ]
)


class AnalysisCache:
    """The cached analyses for one choice of analysis settings.

    An entry is written after its data, so a build that is killed loses only the recordings that it was working on.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.reload()

    @staticmethod
    def within(cache_folder: Path, settings: AnalysisSettings) -> "AnalysisCache":
        return AnalysisCache(cache_folder / f"analysis-{settings.key}")

    def reload(self) -> None:
        """Maps the files again, and ignores any entry that is damaged or points past the end of its data."""
        self._maps: list[mmap.mmap] = []
        self._handed_out = 0
        self.arrays = {part: self._map(part) for part in _PARTS}
        data = b""
        with suppress(OSError):
            data = (self.folder / "entries").read_bytes()
        entries = np.frombuffer(data, _ENTRY, len(data) // _ENTRY.itemsize)
        starts = range(0, entries.nbytes, _ENTRY.itemsize)
        whole = entries["checksum"] == [zlib.crc32(data[start : start + _ENTRY.itemsize - 4]) for start in starts]
        for part, array in self.arrays.items():
            whole &= entries[f"{part}_start"] + entries[f"{part}_count"] <= len(array)
        self._entries: Array = entries[whole]
        self._numbers = {digest.decode(): number for number, digest in enumerate(self._entries["digest"].tolist())}

    def __contains__(self, digest: str) -> bool:
        return digest in self._numbers

    def __iter__(self) -> Iterator[str]:
        return iter(self._numbers)

    def entries(self, digests: Sequence[str]) -> Array:
        return self._entries[[self._numbers[digest] for digest in digests]]

    def get(self, digest: str) -> Analysis:
        entry = self._entries[self._numbers[digest]]
        audio, frames, marks = (
            array[entry[f"{part}_start"] :][: entry[f"{part}_count"]] for part, array in self.arrays.items()
        )
        self._release_now_and_then(audio.nbytes + frames.nbytes)
        return Analysis(audio, frames, marks, float(entry["level_db"]), int(entry["polarity"]))

    def stamp(self) -> list[int]:
        """Returns numbers that change whenever the files do, except through `appending` with `keeps_stamp`."""
        present = self._file_stamp()
        with suppress(OSError, ValueError, TypeError):
            before, after = json.loads((self.folder / _GROWTH).read_bytes())
            return list(before) if after == present else present
        return present

    def _file_stamp(self) -> list[int]:
        """Returns the files' sizes and modification times, or an empty list if one of them is missing."""
        try:
            stats = [(self.folder / name).stat() for name in (*_PARTS, "entries")]
        except OSError:
            return []
        return [number for stat in stats for number in (stat.st_size, stat.st_mtime_ns)]

    def forget_damaged(self, progress: Progress) -> None:
        """Forgets the recordings whose data fails its checksum, so that they are analysed again.

        It uses plain reads, because reading through the maps would keep the whole corpus in memory.
        """
        with ExitStack() as stack:
            files = {part: stack.enter_context(self._open(part, "rb")) for part in _PARTS} if self._numbers else {}
            for digest, number in counted(list(self._numbers.items()), "Checking the cache", progress):
                entry, checksum = self._entries[number], 0
                for part, file in files.items():
                    file.seek(int(entry[f"{part}_start"]) * _PARTS[part].itemsize)
                    checksum = zlib.crc32(file.read(int(entry[f"{part}_count"]) * _PARTS[part].itemsize), checksum)
                if checksum != entry["content_checksum"]:
                    del self._numbers[digest]

    @contextmanager
    def appending(self, keeps_stamp: bool = False) -> Iterator[Callable[[str, Analysis], None]]:
        """Yields a function that stores an analysis under a digest. New analyses can be read once the block ends.

        `keeps_stamp` says that only new digests are stored, so that a cached voice stays valid.
        """
        before = self.stamp()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with ExitStack() as stack:
                files = {name: stack.enter_context(self._open(name, "ab")) for name in (*_PARTS, "entries")}
                yield lambda digest, analysis: _append(files, digest, analysis)
        except OSError as error:
            raise FileError.from_os(self.folder, error) from error
        finally:
            if keeps_stamp and before:
                with suppress(OSError):
                    (self.folder / _GROWTH).write_text(json.dumps([before, self._file_stamp()]), encoding="ascii")
            self.reload()

    def _release_now_and_then(self, size: int) -> None:
        """Lets the system drop the mapped pages whenever another `_MOST_RESIDENT` bytes have been handed out.

        A pass through the corpus would otherwise leave all of it in memory. Dropped pages are read again if needed.
        """
        self._handed_out += size
        if self._handed_out > _MOST_RESIDENT and hasattr(mmap, "MADV_DONTNEED"):
            self._handed_out = 0
            for mapped in self._maps:
                mapped.madvise(mmap.MADV_DONTNEED)

    def _open(self, name: str, mode: str) -> BinaryIO:
        return (self.folder / name).open("ab") if mode == "ab" else (self.folder / name).open("rb")

    def _map(self, part: str) -> Array:
        data: mmap.mmap | bytearray = bytearray()
        with suppress(OSError, ValueError), self._open(part, "rb") as file:
            data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
            self._maps.append(data)
        return np.frombuffer(data, _PARTS[part], len(data) // _PARTS[part].itemsize)


def usual_polarity(entries: Array) -> int:
    """Returns the polarity, 1 or -1, that most of the recordings have."""
    return 1 if entries["polarity"].sum() >= 0 else -1


def _append(files: dict[str, BinaryIO], digest: str, analysis: Analysis) -> None:
    entry, checksum = np.zeros((), _ENTRY), 0
    for part, dtype in _PARTS.items():
        values = getattr(analysis, part)
        data = np.ascontiguousarray(values, dtype.base).tobytes()
        entry[f"{part}_start"], entry[f"{part}_count"] = _write(files[part], data, dtype.itemsize), len(values)
        checksum = zlib.crc32(data, checksum)
    entry["digest"], entry["level_db"], entry["polarity"] = digest.encode(), analysis.level_db, analysis.polarity
    entry["content_checksum"] = checksum
    entry["checksum"] = zlib.crc32(entry.tobytes()[:-4])
    _write(files["entries"], entry.tobytes(), _ENTRY.itemsize)


def _write(file: BinaryIO, data: bytes, item_size: int) -> int:
    """Appends data, and returns the number of the first item written.

    If an interrupted write left part of an item at the end of the file, that item is first padded to its full size.
    """
    file.write(bytes(-file.tell() % item_size))
    start = file.tell() // item_size
    file.write(data)
    file.flush()
    return start
