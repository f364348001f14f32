"""Phone sets as TOML."""

import json
from dataclasses import fields
from functools import cache
from pathlib import Path
from typing import Any

from workbench.errors import WorkbenchError
from workbench.formats.toml_text import parse_toml, read_toml
from workbench.locations import resource
from workbench.speech.phoneset import KINDS, PLACES, SILENCE, SILENT_PHONE, Phone, PhoneSet

_DEFAULTS = {feature.name: feature.default for feature in fields(Phone) if feature.name != "name"}
_CHOICES = {"kind": KINDS, "place": PLACES}
_LEGEND = f"""\
# kind:  {", ".join(KINDS[1:])}
# place: {", ".join(PLACES[1:])}
# height and backness run from 0 to 1. voiced, rounded, long, palatalised and syllabic are true or false.
"""


@cache
def builtin_phoneset(name: str) -> PhoneSet:
    return read_phoneset(resource("phonesets", f"{name}.toml"))


def read_phoneset(path: Path) -> PhoneSet:
    return read_toml(path, parse_phoneset)


def parse_phoneset(text: str) -> PhoneSet:
    document = parse_toml(text)
    table, aliases = document.get("phones"), document.get("aliases", {})
    if not isinstance(table, dict) or not isinstance(aliases, dict):
        raise WorkbenchError("a phone set needs a [phones] table")
    phones = [SILENT_PHONE, *(_phone(name, features) for name, features in table.items() if name != SILENCE)]
    for alias, name in aliases.items():
        if not isinstance(name, str) or (name not in table and name != SILENCE):
            raise WorkbenchError(f"the alias {alias!r} stands for {name!r}, which is not in [phones]")
        if alias in table and alias != name:
            raise WorkbenchError(f"{alias!r} is a phone and an alias; to make it {name!r}, take it out of [phones]")
    if len(phones) == 1:
        raise WorkbenchError("the [phones] table is empty")
    if stray := sorted(document.keys() - {"name", "phones", "aliases"}):
        raise WorkbenchError(f"unknown entry {stray[0]!r}; a phone set has a name, [phones] and [aliases]")
    return PhoneSet(str(document.get("name", "custom")), tuple(phones), aliases)


def _phone(name: str, features: Any) -> Phone:
    if not isinstance(features, dict):
        raise WorkbenchError(f'phone {name!r} needs features, such as {{ kind = "vowel" }}')
    if not name.strip():
        raise WorkbenchError("a phone needs a name")
    features = {key: value.strip().lower() if isinstance(value, str) else value for key, value in features.items()}
    for feature, value in features.items():
        if feature not in _DEFAULTS:
            raise WorkbenchError(f"phone {name!r} has the unknown feature {feature!r}")
        if feature in _CHOICES:
            valid = value in _CHOICES[feature]
        elif isinstance(_DEFAULTS[feature], bool):
            valid = isinstance(value, bool)
        else:
            valid = isinstance(value, int | float) and 0 <= value <= 1
        if not valid:
            raise WorkbenchError(f"phone {name!r} cannot have {feature} = {value!r}")
    return Phone(name, **features)


def format_phoneset(phoneset: PhoneSet) -> str:
    def literal(value: object) -> str:
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")

    lines = [_LEGEND + f"name = {literal(phoneset.name)}", "", "[phones]"]
    for phone in phoneset.phones[1:]:
        stated = [name for name, default in _DEFAULTS.items() if getattr(phone, name) != default or name == "kind"]
        features = ", ".join(f"{name} = {literal(getattr(phone, name))}" for name in stated)
        lines.append(f"{literal(phone.name)} = {{ {features} }}")
    lines += ["", "[aliases]", *(f"{literal(alias)} = {literal(name)}" for alias, name in phoneset.aliases.items())]
    return "\n".join(lines) + "\n"
