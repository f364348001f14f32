"""Installs the module for one user, and removes it.

The voices are copied. A screen reader thus keeps speaking when a project is moved, edited or being rebuilt.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import workbench
from workbench.engine.preset import format_preset
from workbench.errors import FileError, WorkbenchError
from workbench.formats.textfile import read_text, write_text
from workbench.progress import Progress, silent
from workbench.project.loaded_voice import export_voice, open_voice
from workbench.project.project import Project, is_project
from workbench.speechd import configuration, installed
from workbench.speechd.configuration import Places
from workbench.speechd.speaker import Speaker

_OLDEST_SERVER = (0, 11)
_MADE_FOLDERS = "made-folders.json"
"""The file that lists the folders which installing made, so that removing can take them away."""


def check_server() -> None:
    """Raises an error unless Speech Dispatcher is here, and is new enough to play a module's audio."""
    program = shutil.which("speech-dispatcher")
    if not program:
        raise WorkbenchError("Speech Dispatcher is not installed; on Linux, install the package speech-dispatcher")
    said = subprocess.run([program, "--version"], capture_output=True, text=True, check=False).stdout
    version = re.search(r"(\d+)\.(\d+)", said)
    if version and (int(version[1]), int(version[2])) < _OLDEST_SERVER:
        raise WorkbenchError(f"Speech Dispatcher is version {version[0]}, and the module needs 0.11 or newer")


def install(
    sources: Sequence[Path], preset: str | None, is_default: bool, places: Places, progress: Progress = silent
) -> list[tuple[str, str]]:
    """Installs the voices of projects or voice files in place of any from before. Returns their names and languages.

    Nothing that the server reads is changed until every voice has been copied and has spoken.
    """
    names = [_name_of(source) for source in sources]
    for source, name in zip(sources, names, strict=True):
        if [each.casefold() for each in names].count(name.casefold()) > 1:
            raise FileError(source, f"two voices would both be called {name}; rename one")
    text = configuration.configured(places, is_default)
    wanted = [places.voices.parent, places.launcher.parent, *([places.user_file.parent] if text else [])]
    missing = {folder for each in wanted for folder in (each, *each.parents) if not folder.exists()}
    made = missing | _made_folders(places)
    try:
        places.voices.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=places.voices.parent, prefix=".voice-workbench-") as temporary:
            draft = Path(temporary, "new")
            draft.mkdir()
            for number, source in enumerate(sources):
                _copy(source, preset, draft, number, progress)
            installed.write_names(draft, names)
            write_text(draft / _MADE_FOLDERS, json.dumps(sorted(map(str, made))))
            progress("Trying the voices", 0, 1)
            speaker = Speaker.installed_in(draft)
            speaker.try_voices()
            configuration.store(places, text)
            if places.voices.exists():
                places.voices.rename(Path(temporary, "old"))
            draft.rename(places.voices)
        write_text(places.launcher, _launcher(places))
        places.launcher.chmod(0o755)
    except BaseException:
        _remove_if_empty(missing)
        raise
    return speaker.voices()


def remove(places: Places) -> bool:
    """Takes away all that `install` added, and keeps what the user has changed since. Says whether there was any."""
    was_there, made = places.launcher.exists() or places.voices.exists(), _made_folders(places)
    configuration.store(places, configuration.unconfigured(places))
    places.launcher.unlink(missing_ok=True)
    if places.voices.exists():
        shutil.rmtree(places.voices)
    _remove_if_empty(made)
    return was_there


def _name_of(source: Path) -> str:
    """Returns a name without spaces, at which the server would cut it short when a client chooses the voice."""
    path = source.resolve()
    name = path.name if path.is_dir() else path.parent.name if is_project(path) else source.stem
    return re.sub(r"[^\w.-]+", "-", name).strip("-") or "voice"


def _copy(source: Path, preset: str | None, folder: Path, number: int, progress: Progress) -> None:
    loaded = open_voice(source, progress)
    if not loaded.voice.language.reads_text:
        raise FileError(source, "this voice speaks only phones, so it cannot read a screen")
    write_text(installed.preset_file(folder, number), format_preset(loaded.preset(preset)))
    if loaded.corpus is None:
        shutil.copyfile(source, installed.voice_file(folder, number))
    else:
        with Project(source, read_only=True) as project:
            export_voice(project, installed.voice_file(folder, number), None, progress)


def _launcher(places: Places) -> str:
    """Returns a script that starts this very copy of the program, whatever the server's folder and environment."""
    home = shlex.quote(str(Path(workbench.__file__).parent.parent))
    command = shlex.join([sys.executable, "-P", "-m", "workbench.speechd", str(places.voices.absolute())])
    return (
        f"#!/bin/sh\n# Made by `workbench speechd install`.\nPYTHONPATH={home} OPENBLAS_NUM_THREADS=1 exec {command}\n"
    )


def _made_folders(places: Places) -> set[Path]:
    try:
        return set(map(Path, json.loads(read_text(places.voices / _MADE_FOLDERS))))
    except (WorkbenchError, ValueError, TypeError):
        return set()


def _remove_if_empty(folders: set[Path]) -> None:
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            folder.rmdir()
