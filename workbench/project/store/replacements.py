"""Keeps what a person set by sample number tied to the audio that it was set for.

A recording keeps its name when its file is replaced, but its samples then mean something else. So each such item notes
its audio, by the digest of the file. An item with no such note belongs to the first audio that the project knew under
that name. Items for other audio are kept but not applied, and apply again if that audio is put back.
"""

import json
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from workbench.engine.overrides import Overrides
from workbench.project.store.catalogue import Catalogue

Versions: TypeAlias = dict[str, dict[str, Any]]
"""One utterance's corrections of one kind, by the digest of the audio that each was made for."""


def versions_in(stored: dict[str, Any] | None, first_digest: str) -> Versions:
    """Returns the corrections that a stored item holds."""
    if not stored:
        return {}
    latest = {key: value for key, value in stored.items() if key not in ("audio", "earlier")}
    return {**stored.get("earlier", {}), stored.get("audio", first_digest): latest}


def present_version(catalogue: Catalogue, name: str, stored: dict[str, Any] | None) -> dict[str, Any]:
    """Returns the correction that a stored item holds for an utterance's present audio, which may be empty."""
    record = catalogue.records.get(name)
    return versions_in(stored, catalogue.first_digest(record)).get(record.digest, {}) if record else {}


def stored_form(versions: Versions) -> dict[str, Any] | None:
    """Returns the item that holds these corrections, of which the last is the latest."""
    if not versions:
        return None
    *earlier, (digest, latest) = versions.items()
    return {"audio": digest, **({"earlier": dict(earlier)} if earlier else {}), **latest}


def qualified(name: str, digest: str = "") -> str:
    """Returns the name of one particular recording of an utterance. Without a digest, it gives their common start."""
    return f"{name} (replaced recording " + (f"{digest[:8]})" if digest else "")


@dataclass(frozen=True)
class OverrideNames:
    """Translates the names of recordings in pins and bans, between the database and the rest of the program.

    In the database, a plain name means an utterance's first audio. Everywhere else it means the present audio. Any
    other audio has a `qualified` name, which no voice has, so a pin or ban with that name is not applied.
    """

    catalogue: Catalogue

    def shown(self, text: str) -> str:
        return _renamed(text, self._shown_names())

    def all_shown(self, texts: dict[str, str]) -> dict[str, str]:
        names = self._shown_names()
        return {key: _renamed(text, names) for key, text in texts.items()} if names else texts

    def stored(self, text: str) -> str:
        return _renamed(text, {shown: stored for stored, shown in self._shown_names().items()})

    def _shown_names(self) -> dict[str, str]:
        names: dict[str, str] = {}
        for name, first in self.catalogue.first_digests.items():
            record = self.catalogue.records.get(name)
            if record and record.digest != first:
                names |= {name: qualified(name, first), qualified(name, record.digest): name}
        return names


def _renamed(text: str, names: dict[str, str]) -> str:
    if not any(json.dumps(name) in text for name in names):
        return text
    stored = json.loads(text)
    old = Overrides.from_json(stored)
    pins = tuple(replace(pin, utterance=names.get(pin.utterance, pin.utterance)) for pin in old.pins)
    bans = tuple(replace(ban, utterance=names.get(ban.utterance, ban.utterance)) for ban in old.bans)
    new = replace(old, pins=pins, bans=bans)
    return text if new == old else json.dumps(stored | (new.to_json() or {}), separators=(",", ":"))
