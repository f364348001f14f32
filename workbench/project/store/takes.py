"""The table of takes, and the history's note of which take each utterance uses.

A take is one attempt at saying an utterance. Its row and its file never change, and are never removed. What a person
decides about it is an item of the kind `TAKE`, so that it can be undone.
"""

import json
import shutil
import zlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from workbench.formats.syncing import sync_file
from workbench.progress import Progress, counted
from workbench.project.store.catalogue import TAKE_STAMP, Catalogue, Record, Supplied
from workbench.project.store.database import Database, migrate
from workbench.project.store.history import History, Kind
from workbench.project.store.versions import CORPUS, Version, put_versions, set_shelved, shelved
from workbench.speech.stretch import Stretch

TAKES_FOLDER = "takes"
BEGUN = "takes_begun"
"""The setting that names the takes that were begun last, so that their files can be placed after a kill."""


@dataclass(frozen=True)
class Take:
    name: str
    """The name of the utterance."""
    number: int
    """It counts the utterance's takes from 1."""
    text: str
    file: str
    """The path within the project's folder."""
    rate: int
    start_sample: int
    end_sample: int
    """The voice uses the file from `start_sample` up to here. Both count samples of the file, at its own rate."""
    messages: tuple[str, ...] = ()
    """What the checks said about the take."""
    sitting: int = 1
    """The number of the sitting, which is one unbroken time at the microphone."""
    measures: Mapping[str, Any] = field(default_factory=dict)
    """Figures that the checks keep, to compare later takes with."""

    @property
    def duration_s(self) -> float:
        return (self.end_sample - self.start_sample) / self.rate


def store_take(database: Database, take: Take) -> None:
    with database.transaction() as sql:
        migrate(sql)
        sql.execute("INSERT INTO take VALUES (?, ?, ?)", (take.name, take.number, json.dumps(asdict(take))))


def stored_takes(database: Database, history: History, name: str | None = None) -> list[Take]:
    """Returns the takes of one utterance or of all, oldest first, with their text as a person has edited it."""
    if not database.has_table("take"):
        return []
    condition, values = ("", []) if name is None else ("WHERE name = ?", [name])
    takes = []
    for (contents,) in database.query(f"SELECT contents FROM take {condition} ORDER BY rowid", values):
        take = Take(**json.loads(contents))
        text = TakeChoice.stored_in(history, take.name).texts.get(str(take.number), take.text)
        takes.append(replace(take, text=text, messages=tuple(take.messages)))
    return takes


def takes_in_use(database: Database, history: History) -> dict[str, Take]:
    """Returns the take of each utterance that uses one."""
    takes = stored_takes(database, history)
    return {take.name: take for take in takes if TakeChoice.stored_in(history, take.name).in_use == take.number}


@dataclass(frozen=True)
class TakeChoice:
    """What a person decided about one utterance's takes. The mappings' keys are takes' numbers, as text."""

    in_use: int = 0
    """The number of the take in use. With 0 it is the corpus's recording, or none if the corpus has none."""
    texts: Mapping[str, str] = field(default_factory=dict)
    shelved: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """The corrections, by kind, of each recording that is not in use. They apply again when it is."""

    @staticmethod
    def stored_in(history: History, name: str) -> "TakeChoice":
        return TakeChoice(**history.get(Kind.TAKE, name) or {})

    def stored(self) -> dict[str, Any] | None:
        return None if self == TakeChoice() else asdict(self)


def unfinished_takes(catalogue: Catalogue, history: History) -> list[tuple[str, str, str]]:
    """Returns the file's name, the utterance and the prompt of each take that was begun and has not been kept."""
    unfinished = []
    for file, name, text in catalogue.setting(BEGUN) or ():
        kept = {Path(take.file).name for take in stored_takes(catalogue.database, history, name)}
        if file not in kept and (catalogue.folder / TAKES_FOLDER / file).exists():
            unfinished.append((file, name, text))
    return unfinished


def copy_takes(project: Path, target: Path, progress: Progress) -> None:
    """Copies a project's folder of takes into `target`, and waits until the copies are on the disk."""
    (target / TAKES_FOLDER).mkdir()
    for path in counted(sorted((project / TAKES_FOLDER).iterdir()), "Copying takes", progress):
        if path.is_file():
            with path.open("rb") as source, (target / TAKES_FOLDER / path.name).open("wb") as copy:
                shutil.copyfileobj(source, copy)
                copy.flush()
                sync_file(copy.fileno())


def unfollowed(catalogue: Catalogue, history: History) -> dict[str, Record | None]:
    """Returns the record that each utterance should have, where the catalogue has yet to follow a choice of take.

    None stands for an utterance that no longer uses a take.
    """
    wanted = {name: _record_of(take) for name, take in takes_in_use(catalogue.database, history).items()}
    present = {name: record for name, record in catalogue.records.items() if record.is_take}
    changed = {name: new for name, new in wanted.items() if name not in present or _role(present[name]) != _role(new)}
    return {**dict.fromkeys(present.keys() - wanted.keys()), **changed}


def follow_choices(catalogue: Catalogue, records: Mapping[str, Record | None], reading: str) -> None:
    """Puts the records from `unfollowed` into the catalogue, as late recordings.

    What they displace is shelved with its labels, so going back gives the same units as before. `reading` is a text
    that changes with the language and the phone set. A take that was labelled under another is aligned afresh.
    """
    versions: dict[str, Version | None] = {}
    mark = f"{zlib.crc32(reading.encode()):08x}"
    for name, record in records.items():
        if old := catalogue.records.get(name):
            set_shelved(catalogue, _role(old) + mark if old.is_take else CORPUS, name, Version.of(catalogue, name))
        earlier = shelved(catalogue, _role(record) + mark if record else CORPUS).get(name)
        versions[name] = earlier or (Version(record, Supplied().to_text()) if record else None)
    put_versions(catalogue, versions, are_late=True)


def _record_of(take: Take) -> Record:
    stretch = Stretch(take.start_sample / take.rate, take.end_sample / take.rate)
    return Record(take.name, take.file, TAKE_STAMP, take.text, stretch=stretch)


def _role(record: Record) -> str:
    """Returns a text that is the same for two records if they are the same take with the same words."""
    return json.dumps([record.audio, record.text])
