"""Presets and their TOML files. A preset is one complete choice of units, costs, search and rendering."""

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache
from pathlib import Path
from typing import Any, cast

import tomli_w

from workbench.engine.costs.join_costs import JOIN_COSTS
from workbench.engine.costs.target_costs import TARGET_COSTS
from workbench.engine.settings import (
    ProsodySettings,
    RenderSettings,
    ScreeningSettings,
    SearchSettings,
    Setting,
    SmoothingSettings,
    UnitSettings,
    Value,
)
from workbench.engine.targets.schemes import CandidateSource, candidate_source
from workbench.engine.units.needs import Needs
from workbench.errors import WorkbenchError
from workbench.formats.toml_text import parse_toml, read_toml
from workbench.locations import resource

FORMAT = 2
_RENAMED_SINCE_FORMAT_1 = {"default": "plain"}
WEIGHT_SECTIONS = ("target", "join")
_HEAVIEST = 1000


@dataclass(frozen=True)
class Preset:
    """All the settings and weights with which a voice speaks. Each section is a table in the preset's file."""

    name: str = "untitled"
    description: str = ""
    units: UnitSettings = field(default_factory=UnitSettings)
    prosody: ProsodySettings = field(default_factory=ProsodySettings)
    target: Mapping[str, float] = field(default_factory=dict)
    """The weight of each target sub-cost, by name. Weights of zero are left out."""
    join: Mapping[str, float] = field(default_factory=dict)
    """The weight of each join sub-cost, by name. Weights of zero are left out."""
    screening: ScreeningSettings = field(default_factory=ScreeningSettings)
    search: SearchSettings = field(default_factory=SearchSettings)
    smoothing: SmoothingSettings = field(default_factory=SmoothingSettings)
    render: RenderSettings = field(default_factory=RenderSettings)

    @property
    def source(self) -> CandidateSource:
        """Where this preset takes its candidates from."""
        return candidate_source(self.units)

    @property
    def needs(self) -> Needs:
        """The optional parts of a voice that this preset reads."""
        needs = Needs.FRAMES if self.source is CandidateSource.FRAMES else Needs.NOTHING
        if self.smoothing.join_spectrum:
            needs |= Needs.EDGES
        for name in self.target:
            needs |= TARGET_COSTS[name].needs
        for name in self.join:
            needs |= JOIN_COSTS[name].needs
        return needs

    def get(self, key: str) -> Value:
        """Returns a setting or weight by its dotted key, such as `join.f0`."""
        section, name = key.split(".")
        values = getattr(self, section)
        return cast(Value, values.get(name, 0.0) if section in WEIGHT_SECTIONS else getattr(values, name))

    def changed(self, values: Mapping[str, object]) -> "Preset":
        """Returns a copy with new values, which are given by dotted key and may be text.

        Raises `WorkbenchError` for an unknown key or a value that is not allowed.
        """
        sections: dict[str, Any] = {}
        for key, raw in values.items():
            value = _checked(key, raw)
            section, name = key.split(".")
            old = sections.get(section, getattr(self, section))
            if section in WEIGHT_SECTIONS:
                weights, order = {**old, name: value}, TARGET_COSTS if section == "target" else JOIN_COSTS
                sections[section] = {cost: weights[cost] for cost in order if weights.get(cost)}
            else:
                sections[section] = replace(old, **{name: value})
        return replace(self, **sections)

    def named(self, name: str) -> "Preset":
        return replace(self, name=name)


@cache
def all_settings() -> dict[str, Setting]:
    """Returns the description of every setting and weight by dotted key, in the order of a preset file."""
    settings = {}
    blank = Preset()
    for section in fields(Preset)[2:]:
        if section.name in WEIGHT_SECTIONS:
            costs = TARGET_COSTS if section.name == "target" else JOIN_COSTS
            for name, cost in costs.items():
                settings[f"{section.name}.{name}"] = Setting(cost.title, cost.help, 0.0, 0, _HEAVIEST, usual_high=4)
        else:
            for member in fields(getattr(blank, section.name)):
                settings[f"{section.name}.{member.name}"] = member.metadata["setting"]
    return settings


def _checked(key: str, value: object) -> Value:
    """Returns `value` converted to the setting's type, or raises an error that says what is allowed."""
    setting = all_settings().get(key)
    if setting is None:
        close = difflib.get_close_matches(key, all_settings(), 1)
        raise WorkbenchError(f"there is no setting {key!r}" + (f"; did you mean {close[0]!r}?" if close else ""))
    text = str(value).strip().lower()
    if setting.choices:
        if text not in setting.choices:
            raise WorkbenchError(f"{key} must be one of {', '.join(setting.choices)}, not {value!r}")
        return text
    if isinstance(setting.default, bool):
        if text not in ("true", "false"):
            raise WorkbenchError(f"{key} must be true or false, not {value!r}")
        return text == "true"
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    is_whole = isinstance(setting.default, int)
    if not setting.low <= number <= setting.high or (is_whole and number % 1):
        kind = "a whole number" if is_whole else "a number"
        raise WorkbenchError(f"{key} must be {kind} from {setting.low:g} to {setting.high:g}, not {value!r}")
    return int(number) if is_whole else number


def parse_preset(text: str, name: str) -> Preset:
    """Returns the preset that a TOML text describes.

    Settings that are left out take their defaults, and weights that are left out are zero. If `based_on` names a
    built-in preset, both come from that preset instead.

    A text that states no format has format 1. In that format `default` means the preset that is now called `plain`, so
    that whatever was stored in it keeps its sound.
    """
    document = parse_toml(text)
    version = document.pop("format", 1)
    if isinstance(version, int) and version > FORMAT:
        raise WorkbenchError("this preset is from a newer Voice Workbench; please upgrade")
    if str(version) not in ("1", str(FORMAT)):
        raise WorkbenchError(f"format must be 1 or {FORMAT}, not {version!r}")
    renamed = _RENAMED_SINCE_FORMAT_1 if str(version) == "1" else {}
    name, base = renamed.get(name, name), Preset()
    if "based_on" in document:
        base_name = str(document.pop("based_on")).lower()
        base = builtin_preset(renamed.get(base_name, base_name))
    description = str(document.pop("description", base.description))
    values: dict[str, object] = {}
    for section, table in document.items():
        if not isinstance(table, dict):
            raise WorkbenchError(f"{section!r} must be under a heading such as [target] or [join]")
        values |= {f"{section}.{key}".lower(): value for key, value in table.items()}
    preset = replace(base, name=name, description=description).changed(values)
    if not values and base == Preset():
        raise WorkbenchError("the preset holds no settings")
    return preset


def format_preset(preset: Preset) -> str:
    """Returns a preset as TOML, with every setting and every weight that is not zero."""
    document: dict[str, Any] = {"format": FORMAT, "description": preset.description}
    for key in all_settings():
        section, name = key.split(".")
        if section not in WEIGHT_SECTIONS or preset.get(key):
            document.setdefault(section, {})[name] = preset.get(key)
    return tomli_w.dumps(document)


def read_preset(path: Path) -> Preset:
    """Returns the preset in a TOML file, named after the file."""
    return read_toml(path, lambda text: parse_preset(text, path.stem))


@cache
def builtin_names() -> tuple[str, ...]:
    """Returns the names of the built-in presets, with `default` first."""
    return tuple(sorted((path.stem for path in resource("presets").glob("*.toml")), key=lambda n: (n != "default", n)))


@cache
def builtin_preset(name: str) -> Preset:
    if name not in builtin_names():
        raise WorkbenchError(f"there is no built-in preset {name!r}; choose from {', '.join(builtin_names())}")
    return read_preset(resource("presets", f"{name}.toml"))


def find_preset(name_or_file: str, own: Mapping[str, Preset]) -> Preset:
    """Returns the preset of that name, looking first among the user's `own`, then the built-in ones, then files."""
    if name_or_file in own:
        return own[name_or_file]
    if name_or_file in builtin_names():
        return builtin_preset(name_or_file)
    if name_or_file.lower().endswith(".toml") or Path(name_or_file).is_file():
        return read_preset(Path(name_or_file))
    names = ", ".join(dict.fromkeys([*builtin_names(), *own]))
    raise WorkbenchError(f"there is no preset or file {name_or_file!r}; choose from {names}")
