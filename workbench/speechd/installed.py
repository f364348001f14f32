"""The folder of installed voices. Each is a voice file with the preset that it speaks with."""

import json
from collections.abc import Sequence
from pathlib import Path

from workbench.engine.preset import Preset, read_preset
from workbench.engine.storage.voice_file import read_voice
from workbench.engine.voice import Voice
from workbench.formats.textfile import read_text, write_text

_INDEX = "voices.json"


def voice_file(folder: Path, number: int) -> Path:
    return folder / f"{number}.voice"


def preset_file(folder: Path, number: int) -> Path:
    return folder / f"{number}.toml"


def write_names(folder: Path, names: Sequence[str]) -> None:
    write_text(folder / _INDEX, json.dumps(list(names)))


def read_installed(folder: Path) -> dict[str, tuple[Voice, Preset]]:
    """Returns each voice with its preset, by name, in the order in which they were given."""
    return {
        name: (read_voice(voice_file(folder, number)).voice, read_preset(preset_file(folder, number)))
        for number, name in enumerate(json.loads(read_text(folder / _INDEX)))
    }
