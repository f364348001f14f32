"""The voices that a server offers. Requests choose among them by name alone, so none can name a file."""

import logging
import re
import time
from collections.abc import Sequence
from pathlib import Path
from threading import Lock

from workbench.engine.preparation import can_use
from workbench.engine.preset import Preset, builtin_names
from workbench.errors import WorkbenchError
from workbench.progress import Progress, silent
from workbench.project.loaded_voice import LoadedVoice, open_voice
from workbench.project.project import is_project
from workbench.project.store.database import FILE_NAME
from workbench.serving.guard import Refusal

_log = logging.getLogger(__name__)
_RETRY_S = 1.0
_CLOCK_TICK_S = 2.0
"""The coarsest step in which a file system counts time. Two writes within one step can get the same time."""


class ServedVoice:
    """A project or a voice file, which is opened again whenever it has changed on the disk."""

    def __init__(self, name: str, path: Path, progress: Progress = silent) -> None:
        self.name, self._path = name, path
        self._file = path / FILE_NAME if path.is_dir() else path
        self._lock = Lock()
        self._retry_at, self._failure = 0.0, ""
        self._note(self._stamp_now())
        self.loaded = open_voice(path, progress)
        """The voice as it was last opened."""

    def current(self) -> tuple[LoadedVoice, str]:
        """Returns the voice with every edit so far, and a notice if it had to stay as it was.

        That happens while the window rebuilds the voice, for example.
        """
        with self._lock:
            stamp, now = self._stamp_now(), time.monotonic()
            has_changed = stamp != self._stamp or time.time() > self._doubt_at
            if now >= self._retry_at if self._failure else has_changed:
                self._reopen(stamp)
            stale = f"The latest changes to “{self.name}” cannot be read yet, so it speaks as it did before them."
            return self.loaded, stale if self._failure else ""

    def _reopen(self, stamp: tuple[int, ...]) -> None:
        self._note(stamp)
        try:
            self.loaded, self._failure = open_voice(self._path), ""
        except (WorkbenchError, OSError) as error:
            # The cause names files, so it goes only to the log.
            if str(error) != self._failure:
                _log.warning("%s", error)
            self._failure, self._retry_at = str(error), time.monotonic() + _RETRY_S

    def _note(self, stamp: tuple[int, ...]) -> None:
        """Remembers the file's state. If its clock is coarse and may hide a write, it is read once more later."""
        settled_at = stamp[0] / 1e9 + _CLOCK_TICK_S
        is_coarse = stamp[0] % 10_000_000 == 0
        self._stamp = stamp
        self._doubt_at = settled_at if is_coarse and time.time() < settled_at else float("inf")

    def _stamp_now(self) -> tuple[int, ...]:
        try:
            status = self._file.stat()
        except OSError:
            return (0,)
        return status.st_mtime_ns, status.st_size, status.st_ino

    @property
    def locale(self) -> str:
        """The language as MaryTTS writes it, such as `de` or `en_US`. It is `und` if the voice names none."""
        code = self.loaded.voice.language.code
        if not (parts := re.fullmatch(r"([a-z]{2,3})(?:-([a-z]{2}))?(?:-.*)?", code.lower())):
            return "und"
        return "en_US" if code == "en" else f"{parts[1]}_{parts[2].upper()}" if parts[2] else parts[1]


def preset_names(loaded: LoadedVoice) -> list[str]:
    """Returns the names of the presets that a voice can speak with, beginning with its usual one."""
    names = dict.fromkeys([loaded.usual_preset.name, *builtin_names(), *loaded.presets])
    return [name for name in names if can_use(loaded.voice, loaded.preset(name))]


def preset_named(loaded: LoadedVoice, name: str) -> Preset:
    """Returns a stored or built-in preset, or the usual one if `name` is empty. It never reads a name as a path."""
    if name and name not in (names := preset_names(loaded)):
        raise Refusal(400, f"This voice has no preset “{name[:80]}”. Choose from {', '.join(names)}.", "preset")
    return loaded.preset(name)


class Voices:
    """The served voices in the order in which they were given. Each is named after its folder or file."""

    def __init__(self, paths: Sequence[Path], progress: Progress = silent) -> None:
        self._by_name: dict[str, ServedVoice] = {}
        for path in paths:
            name = base = _name_of(path)
            count = 1
            while name.casefold() in self._by_name:
                count += 1
                name = f"{base}-{count}"
            self._by_name[name.casefold()] = ServedVoice(name, path, progress)
        self.all = tuple(self._by_name.values())

    def find(self, choice: str) -> tuple[ServedVoice, str] | None:
        """Returns the voice and the preset's name that `NAME` or `NAME:PRESET` chooses, if there is such a voice."""
        name, _, preset = choice.partition(":")
        voice = self._by_name.get(name.strip().casefold())
        return (voice, preset) if voice else None

    def unknown(self, choice: str, field: str) -> Refusal:
        names = ", ".join(voice.name for voice in self.all)
        return Refusal(404, f"There is no {field.lower()} “{choice[:80]}”. Choose from {names}.", field)


def _name_of(path: Path) -> str:
    """Returns a name without spaces, which MaryTTS's list cannot hold, and without the colon that adds a preset."""
    path = path.absolute() if path.name not in ("", "..") else path.resolve()
    name = path.name if path.is_dir() else path.parent.name if is_project(path) else path.stem
    return re.sub(r"[\s:]+", "-", name.encode(errors="replace").decode()).strip("-") or "voice"
