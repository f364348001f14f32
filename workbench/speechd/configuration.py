"""Adds the module to Speech Dispatcher's `speechd.conf`, where that is needed, and takes it out again.

The server finds modules by itself unless its configuration has an `AddModule` line. So such a line is added only
where there are some already, and most users' configuration is not touched. The user's file replaces the system's
altogether, so one that we make begins by including the system's.
"""

import os
import re
import shlex
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.textfile import read_bytes, replacing

MODULE_NAME = "workbench"
_BEGIN = "# Added by `workbench speechd install`; `workbench speechd remove` takes it out."
_END = "# End of what Voice Workbench added."
_OUR_LINES = re.compile(rf"\n?^{re.escape(_BEGIN)}\r?\n.*?^{re.escape(_END)}\r?$\n?", re.DOTALL | re.MULTILINE)
_DEEPEST_INCLUDE = 8


@dataclass(frozen=True)
class Places:
    """Where Speech Dispatcher looks, and where the installed voices are kept."""

    config_home: Path
    data_home: Path
    system_folder: Path = Path("/etc/speech-dispatcher")

    @staticmethod
    def of_user() -> "Places":
        config, data = os.environ.get("XDG_CONFIG_HOME"), os.environ.get("XDG_DATA_HOME")
        return Places(Path(config or Path.home() / ".config"), Path(data or Path.home() / ".local/share"))

    @property
    def user_file(self) -> Path:
        return self.config_home / "speech-dispatcher/speechd.conf"

    @property
    def system_file(self) -> Path:
        return self.system_folder / "speechd.conf"

    @property
    def launcher(self) -> Path:
        """The program that the server starts. It looks for the user's modules beside the user's data folder."""
        return self.data_home.resolve().parent / f"libexec/speech-dispatcher-modules/sd_{MODULE_NAME}"

    @property
    def voices(self) -> Path:
        return self.data_home / "voice-workbench-speechd"


def configured(places: Places, is_default: bool) -> str | None:
    """Returns what the user's file should hold once the module is installed, or None if there should be no file."""
    own = unconfigured(places)
    text = _stub(places) if own is None else own
    options = list(_options(text, places))
    lines = []
    if any(option[0] == "addmodule" for option in options):
        lines.append(f'AddModule "{MODULE_NAME}" {_quoted(places.launcher)} "{MODULE_NAME}.conf"')
    if is_default:
        lines.append(f"DefaultModule {MODULE_NAME}")
    elif not lines and not any(option[0] == "defaultmodule" for option in options):
        lines += [f"DefaultModule {_quoted(name)}" for name in _displaced_default(places)]
    return "\n".join([text, _BEGIN, *lines, _END, ""]) if lines else own


def unconfigured(places: Places) -> str | None:
    """Returns what the user's file holds besides our lines, or None if there is no file or only the one we made."""
    if not places.user_file.exists():
        return None
    text = _read(places.user_file)
    # Lines that the user wrote after ours must not be joined to the line before ours.
    rest = _OUR_LINES.sub(lambda ours: "\n" * (ours.end() < len(text) and text[ours.start() - 1] != "\n"), text)
    return None if rest == _stub(places) else rest


def store(places: Places, text: str | None) -> None:
    """Writes or deletes the user's file. It keeps its permissions, and if it is a link, it stays one."""
    path = places.user_file.resolve()
    if text is None:
        path.unlink(missing_ok=True)
    elif not path.exists() or _read(path) != text:
        if path.exists() and not os.access(path, os.W_OK):
            raise FileError(path, "the file is read-only, and the module needs a line in it")
        with replacing(path) as file:
            file.write(text.encode(errors="surrogateescape"))
            if path.exists():
                shutil.copymode(path, file.name)


def _stub(places: Places) -> str:
    include = f"Include {_quoted(places.system_file)}\n" if places.system_file.exists() else ""
    return f"# Voice Workbench made this file, which keeps the system's settings.\n{include}"


def _read(path: Path) -> str:
    """Reads a file so that writing it again gives the same bytes, whatever its encoding."""
    return read_bytes(path).decode(errors="surrogateescape") if path.stat().st_size else ""


def _quoted(value: Path | str) -> str:
    return '"' + str(value).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _options(text: str, places: Places, depth: int = 0) -> Iterator[list[str]]:
    """Yields the words of each line, with the option's name in lower case, and those of the files that it includes."""
    for line in text.splitlines():
        try:
            name, *values = shlex.split(line, comments=True) or [""]
        except ValueError:
            name, *values = line.split()
        yield [name.lower(), *values]
        if name.lower() == "include" and values and depth < _DEEPEST_INCLUDE:
            # Some releases look for a relative path in the system's folder, and some in the user's.
            for pattern in {places.system_folder / values[0], places.user_file.parent / values[0]}:
                for path in filter(Path.is_file, pattern.parent.glob(pattern.name)):
                    yield from _options(_read(path), places, depth + 1)


def _displaced_default(places: Places) -> list[str]:
    """Returns the module that would lose its place as the default to ours, if there is one.

    With no default named, the server takes the first module that it finds: those it knows, then the rest by name.
    """
    system = (
        path for pattern in ("lib*", "lib/*") for path in Path("/usr").glob(f"{pattern}/speech-dispatcher-modules")
    )
    found = {path.name[3:] for folder in (places.launcher.parent, *system) for path in folder.glob("sd_?*")}
    first = sorted(found - {MODULE_NAME, "dummy", "generic"})[:1]
    return [name for name in first if name > MODULE_NAME]
