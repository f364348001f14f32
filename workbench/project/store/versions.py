"""Earlier versions of utterances, and the set of recordings that the speaker's models were fitted on.

A recording that joins a voice after its models were fitted is *late*. The catalogue names the late ones, and keeps
any version that one of them displaced. A rebuild can so fit the models on the very same recordings again, and a voice
that grew equals one that was rebuilt.
"""

import json
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from workbench.project.store.catalogue import FITTED, Automatic, Catalogue, Record, shelve
from workbench.project.store.database import Database, migrate
from workbench.speech.stretch import Stretch

CORPUS = "corpus"
"""The role under which the corpus's own recording is shelved while a take is used in its place."""


@dataclass(frozen=True)
class Version:
    """One state of an utterance: its record, and the stored texts of its `Supplied` and its `Automatic`."""

    record: Record
    supplied: str
    automatic: str | None = None

    @staticmethod
    def of(catalogue: Catalogue, name: str) -> "Version":
        return Version(catalogue.records[name], *catalogue.annotation_texts(name))


def shelved(catalogue: Catalogue, role: str) -> dict[str, Version]:
    """Returns the versions that are shelved in one role, by name."""
    if not catalogue.database.has_table("shelf"):
        return {}
    versions = {}
    rows = catalogue.database.query("SELECT record, supplied, automatic FROM shelf WHERE role = ?", [role])
    for stored, supplied, automatic in rows:
        record = Record(**(fields := json.loads(stored)))
        record = replace(record, stretch=Stretch(**fields["stretch"])) if record.stretch else record
        versions[record.name] = Version(record, supplied, automatic)
    return versions


def set_shelved(catalogue: Catalogue, role: str, name: str, version: Version | None) -> None:
    """Shelves a version in place of any other of that role and name. None only removes that one."""
    with catalogue.database.transaction() as sql:
        if version:
            shelve(sql, role, version.record, version.supplied, version.automatic)
        else:
            sql.execute("DELETE FROM shelf WHERE role = ? AND name = ?", (role, name))


def put_versions(catalogue: Catalogue, versions: Mapping[str, Version | None], **options: Any) -> None:
    """Makes these the present versions, in one transaction. None removes. `options` go to `Catalogue.update`."""
    kept = {name: version for name, version in versions.items() if version}
    catalogue.update(
        [version.record for version in kept.values()],
        {name: version.supplied for name, version in kept.items()},
        {name: Automatic.from_text(version.automatic) for name, version in kept.items() if version.automatic},
        [name for name in versions if name not in kept and name in catalogue.records],
        **options,
    )


def fitted_records(catalogue: Catalogue) -> list[Record]:
    """Returns the analysed records that the models were fitted on, in the order of their names."""
    late = catalogue.late
    records = [record for name, record in catalogue.records.items() if name not in late]
    records += [version.record for version in shelved(catalogue, FITTED).values()] if late else []
    return sorted((record for record in records if record.sample_count), key=lambda record: record.name)


def as_fitted(catalogue: Catalogue) -> Catalogue:
    """Returns the catalogue as it was when the models were fitted. It is only for reading."""
    if not catalogue.late:
        return catalogue
    draft = draft_of(catalogue)
    put_versions(draft, {**dict.fromkeys(catalogue.late), **shelved(catalogue, FITTED)})
    draft.set_settings(first_digests=catalogue.first_digests)
    return draft


def draft_of(catalogue: Catalogue) -> Catalogue:
    """Returns a copy of the catalogue in memory, in which no recording is late. Changing it stores nothing."""
    source, memory = catalogue.database, Database(Path(":memory:"), create=True)
    with memory.transaction() as sql:
        for table in ("setting", "utterance", "annotation", "stretch"):
            if source.has_table(table) and (rows := source.query(f"SELECT * FROM {table}")):
                sql.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)
    draft = Catalogue(memory)
    draft.folder = catalogue.folder
    draft.set_settings(late={})
    return draft


def adopt_draft(catalogue: Catalogue, draft: Catalogue, late_then: Mapping[str, str], **settings: Any) -> None:
    """Stores that the models are now fitted on a draft's recordings, and takes over its labels, in one transaction.

    `late_then` is `catalogue.late` at the time of the draft. Recordings that have changed since then stay late.
    """
    late = {name: token for name, token in catalogue.late.items() if late_then.get(name) != token}
    versions = {name: Version.of(draft, name) for name in draft.records}
    changed = [new for name, new in versions.items() if name not in late and new != Version.of(catalogue, name)]
    settings |= {"late": late, "generation": uuid.uuid4().hex}
    with catalogue.database.transaction() as sql:
        migrate(sql)
        sql.execute("DELETE FROM shelf WHERE role = ?", [FITTED])
        for name in late.keys() & versions.keys():
            shelve(sql, FITTED, versions[name].record, versions[name].supplied, versions[name].automatic)
        for version in changed:
            record = version.record
            values = record.digest, record.sample_count, record.problem, record.origin, record.name
            sql.execute("UPDATE utterance SET digest=?, sample_count=?, problem=?, origin=? WHERE name=?", values)
            sql.execute("UPDATE annotation SET automatic = ? WHERE name = ?", (version.automatic, record.name))
        rows = [(key, json.dumps(value)) for key, value in settings.items()]
        sql.executemany("INSERT OR REPLACE INTO setting VALUES (?, ?)", rows)
    catalogue.reload()
