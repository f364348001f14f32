"""A voice with all that goes with it, from a project."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from workbench.align import Acoustics
from workbench.engine.preset import Preset, find_preset
from workbench.engine.voice import Voice
from workbench.progress import Progress, silent
from workbench.project.project import Project


@dataclass(frozen=True)
class LoadedVoice:
    voice: Voice
    presets: Mapping[str, Preset]
    """The user's own."""
    acoustics: Acoustics

    def preset(self, name_or_file: str | None) -> Preset:
        return find_preset(name_or_file or "default", self.presets)


def load_voice(path: Path, progress: Progress = silent) -> LoadedVoice:
    with Project(path, read_only=True) as project:
        return LoadedVoice(project.voice(progress), project.presets, project.judge.acoustics)
