"""Keeps a project's takes, and lets a person pick the one that each utterance uses.

Everything here is quick, and belongs on the thread that makes the other edits. The voice follows when it is next
asked for; see `growing.py`.
"""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from workbench.errors import FileError, WorkbenchError
from workbench.formats.sound.audio_file import Sound, probe_audio, read_audio
from workbench.formats.syncing import make_folder, sync_folder
from workbench.project.corpus.listing import MAX_TRANSCRIPT_CHARACTERS
from workbench.project.project import Project
from workbench.project.store.history import UTTERANCE_KINDS, Key, Kind
from workbench.project.store.takes import (
    BEGUN,
    TAKES_FOLDER,
    TakeChoice,
    store_take,
    stored_takes,
    takes_in_use,
    unfinished_takes,
)
from workbench.project.store.takes import Take as Take

_LONGEST_STEM = 60


def new_utterance_name(project: Project) -> str:
    """Returns the first name such as `take_00001` that neither a recording nor a take has."""
    used = {*project.catalogue.records, *(take.name for take in all_takes(project))}
    return next(name for number in count(1) if (name := f"take_{number:05}") not in used)


def new_take_path(project: Project, name: str, text: str = "") -> Path:
    """Returns the path of a WAV file, not yet made, for the next take of an utterance whose prompt is `text`."""
    _check_writable(project)
    folder, stem = project.folder / TAKES_FOLDER, re.sub(r"[^\w-]", "_", name)[-_LONGEST_STEM:]
    try:
        make_folder(folder)
    except OSError as error:
        raise FileError.from_os(folder, error) from error
    kept = takes_of(project, name)
    paths = (folder / f"{stem}-{number}.wav" for number in count(len(kept) + 1))
    path = next(path for path in paths if not path.exists())
    project.catalogue.set_settings(
        **{BEGUN: [*unfinished_takes(project.catalogue, project.history), (path.name, name, text)]}
    )
    return path


def keep_take(
    project: Project,
    name: str,
    text: str,
    path: Path,
    trim: tuple[int, int] | None = None,
    messages: Sequence[str] = (),
    sitting: int = 1,
    *,
    use: bool = True,
    measures: Mapping[str, Any] | None = None,
) -> Take:
    """Lists a finished file from `new_take_path` as a take, and returns it.

    `trim` gives the first sample to use and the one after the last. With `use`, the take becomes the one in use, in
    a step that can be undone. Undoing it leaves the take in the list.
    """
    _check_writable(project)
    if path.absolute().parent != project.folder / TAKES_FOLDER:
        raise FileError(path, f"a take must be in the project's folder {TAKES_FOLDER}")
    rate, duration_s = probe_audio(path)
    start, end = map(int, trim or (0, round(duration_s * rate)))
    if not 0 <= start < end <= round(duration_s * rate):
        raise FileError(path, f"the take has no samples from {start} to {end}")
    sync_folder(path.parent)
    number, file = len(takes_of(project, name)) + 1, f"{TAKES_FOLDER}/{path.name}"
    take = Take(name, number, _checked(text), file, rate, start, end, tuple(messages), sitting, measures or {})
    store_take(project.database, take)
    if use:
        project.history.commit(f"Record {name}", _switch(project, name, number))
    return take


def all_takes(project: Project) -> list[Take]:
    """Returns every take of the project, in use or not, in the order of recording."""
    return stored_takes(project.database, project.history)


def takes_of(project: Project, name: str) -> list[Take]:
    return stored_takes(project.database, project.history, name)


def used_takes(project: Project) -> dict[str, Take]:
    """Returns the takes in use, by the names of their utterances."""
    return takes_in_use(project.database, project.history)


def take_in_use(project: Project, name: str) -> Take | None:
    """Returns the take that an utterance uses, or None if it uses the corpus's recording or nothing."""
    number = TakeChoice.stored_in(project.history, name).in_use
    return takes_of(project, name)[number - 1] if number else None


def next_sitting(project: Project) -> int:
    return max((take.sitting for take in all_takes(project)), default=0) + 1


def take_sound(project: Project, take: Take, *, trimmed: bool = True) -> Sound:
    sound = read_audio(project.folder / take.file)
    return Sound(sound.samples[take.start_sample : take.end_sample], sound.rate) if trimmed else sound


def use_take(project: Project, name: str, number: int | None) -> bool:
    """Makes an utterance use one of its takes, as a step that can be undone, and returns whether that is a change.

    With None it goes back to the corpus's recording, or leaves the voice if the corpus has none.
    """
    if number and not 1 <= number <= len(takes_of(project, name)):
        raise WorkbenchError(f"{name} has no take {number}")
    step = f"Use take {number} of {name}" if number else f"Use no take of {name}"
    return project.history.commit(step, _switch(project, name, number or 0))


def set_take_text(project: Project, take: Take, text: str) -> bool:
    """Changes a take's text to what was said, as a step that can be undone. The take is then aligned again.

    It replaces any correction of the transcript. Labels that a person corrected are kept.
    """
    choice = TakeChoice.stored_in(project.history, take.name)
    texts = {**choice.texts, str(take.number): _checked(text)}
    items: dict[Key, Any] = {(Kind.TAKE, take.name): replace(choice, texts=texts).stored()}
    if choice.in_use == take.number:
        items[Kind.SCRIPT, take.name] = None
    return project.history.commit(f"Edit the text of {take.name}", items)


def recover_takes(project: Project) -> list[str]:
    """Lists the files of takes that were never finished, and returns what to tell the user. Call it on opening.

    What was written of each becomes a take that is not in use. It must not be called while a take is being recorded.
    """
    if project.refusal or not (unfinished := unfinished_takes(project.catalogue, project.history)):
        return []
    sitting, notices, postponed = max(next_sitting(project) - 1, 1), [], []
    for file, name, text in unfinished:
        path, notice = project.folder / TAKES_FOLDER / file, f"Recording stopped in the middle of a take of {name}."
        try:
            take = keep_take(project, name, text, path, None, ["This take was not finished."], sitting, use=False)
            notice += f" Its first {take.duration_s:.1f} s are kept as take {take.number}, which is not in use."
        except FileError as error:
            notice += f" It could not be kept ({error})."
            # If the fault is not the file's, as with a full disk, it is tried again next time.
            postponed += [(file, name, text)] * (error.path != path)
        notices.append(f"{notice} All earlier takes are safe.")
    with suppress(FileError):
        project.catalogue.set_settings(**{BEGUN: postponed})
    return notices


def _switch(project: Project, name: str, number: int) -> dict[Key, Any]:
    """Returns the items that put a take in use. Corrections are shelved with the recording that they were made for."""
    history = project.history
    choice = TakeChoice.stored_in(history, name)
    if choice.in_use == number:
        return {}
    shelved = dict(choice.shelved)
    restored = shelved.pop(str(number), {})
    if present := {kind.value: history.get(kind, name) for kind in UTTERANCE_KINDS if history.has(kind, name)}:
        shelved[str(choice.in_use)] = present
    items: dict[Key, Any] = {(kind, name): restored.get(kind) for kind in UTTERANCE_KINDS}
    return items | {(Kind.TAKE, name): replace(choice, in_use=number, shelved=shelved).stored()}


def _checked(text: str) -> str:
    if len(text) > MAX_TRANSCRIPT_CHARACTERS:
        raise WorkbenchError(f"a take's text can have at most {MAX_TRANSCRIPT_CHARACTERS:,} characters")
    return " ".join(text.split())


def _check_writable(project: Project) -> None:
    if project.refusal:
        raise WorkbenchError(project.refusal)
