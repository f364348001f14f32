"""Opens a voice with its presets and phone models, from a project or a voice file, and exports one to a file."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from workbench.align import Acoustics
from workbench.align.stored import from_arrays, to_arrays
from workbench.engine.preset import Preset, builtin_preset, find_preset
from workbench.engine.storage.voice_file import VoiceFile, read_voice, write_voice
from workbench.engine.voice import Voice
from workbench.errors import FileError, WorkbenchError
from workbench.formats.bundle import MAGIC
from workbench.formats.textfile import check_destination, head_of
from workbench.progress import Progress, silent
from workbench.project.project import Project, is_project
from workbench.project.store.corpus_credit import Credit
from workbench.project.store.corpus_place import check_outside


@dataclass(frozen=True)
class LoadedVoice:
    voice: Voice
    usual_preset: Preset
    """The preset that is used when none is named."""
    presets: Mapping[str, Preset]
    """The presets that are stored in the project or the voice file, by name."""
    acoustics: Acoustics | None
    """The aligner's phone models, which a voice file may lack."""
    credit: Credit
    corpus: Path | None = None

    def preset(self, name_or_file: str | None) -> Preset:
        """Returns the preset with this name or in this file, or the usual preset if none is given."""
        return find_preset(name_or_file, self.presets) if name_or_file else self.usual_preset

    def check_outside_corpus(self, output: Path) -> None:
        if self.corpus:
            check_outside(self.corpus, output)


def open_voice(path: Path, progress: Progress = silent) -> LoadedVoice:
    """Returns the voice of the project or voice file at `path`. A project is opened read-only."""
    if not path.exists():
        raise FileError(path, "no such project or voice file")
    if path.is_dir() or is_project(path):
        with Project(path, read_only=True) as project:
            voice, credit = project.voice(progress), project.credit
            return LoadedVoice(
                voice, builtin_preset("default"), project.presets, project.judge.acoustics, credit, project.corpus
            )
    contents = read_voice(path)
    try:
        acoustics = from_arrays(contents.extras, len(contents.voice.phoneset))
    except WorkbenchError as error:
        raise FileError(path, f"the voice file is damaged: {error}") from error
    presets = {contents.preset.name: contents.preset, **contents.presets}
    return LoadedVoice(contents.voice, contents.preset, presets, acoustics, Credit(contents.credit, contents.licence))


def export_voice(project: Project, path: Path, preset: Preset | None, progress: Progress = silent) -> None:
    """Writes the project's voice to a voice file.

    With a preset, the file holds only what that preset needs. Without one, the voice can use any preset.
    """
    check_voice_name(project, path)
    contents = exported_contents(project, preset, progress)
    progress("Writing the voice", 0, 1)
    write_voice(path, contents)


def check_voice_name(project: Project, path: Path) -> None:
    """Refuses a place in the corpus, and one that holds a file of another kind."""
    check_outside(project.corpus, path)
    check_destination(path)
    if path.suffix.lower() != ".voice" and head_of(path, len(MAGIC)) not in (b"", MAGIC):
        raise FileError(path, "this would overwrite a file that is not a voice; name it NAME.voice")


def exported_contents(project: Project, preset: Preset | None, progress: Progress) -> VoiceFile:
    """Returns what `export_voice` writes."""
    from workbench.engine.storage.export import for_export

    contents = for_export(project.voice(progress), preset or builtin_preset("default"), preset is not None, progress)
    if contents.packed is None:
        contents = replace(contents, extras={**contents.extras, **to_arrays(project.judge.acoustics)})
    presets, credit = {} if preset else project.presets, project.credit
    return replace(contents, presets=presets, credit=credit.line, licence=credit.licence)
