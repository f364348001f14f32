"""Writes docs/settings.md from the declarations of the settings and weights, and from the built-in presets."""

from itertools import groupby
from pathlib import Path

from workbench.engine.preset import all_settings, builtin_names, builtin_preset
from workbench.engine.settings import Setting, Value

PAGE = Path(__file__).parents[1] / "docs" / "settings.md"

_INTRODUCTION = """\
# Weights and settings

A preset gives a value to every key on this page. Change one in the Weights panel, in a
[preset file](tuning.md#preset-files), or on the command line with `--set join.f0=1.5`.

*Default* is what a key takes when a preset file leaves it out and has no `based_on`. That is 0 for every weight, which
turns its sub-cost off, so it is not the same as the preset named `default`. The last column names each built-in preset
that has another value; all others have the default. The [glossary](glossary.md) explains the terms.

`python scripts/settings_page.py` writes this page from the declarations in the code, so make any change there.
"""
_HEADINGS = {
    "units": "Units",
    "prosody": "Predicted prosody",
    "target": "Target weights",
    "join": "Join weights",
    "screening": "Screening",
    "search": "Search",
    "render": "Rendering",
}


def page() -> str:
    """Returns the whole page, with one table for each section of a preset file."""
    lines = [_INTRODUCTION]
    for section, keys in groupby(all_settings(), lambda key: key.partition(".")[0]):
        lines += [f"## {_HEADINGS.get(section, section.capitalize())}", ""]
        lines += ["| Key | What it does | Range | Default | In the presets |", "|---|---|---|---|---|"]
        lines += [*map(_row, keys), ""]
    return "\n".join(lines)


def _row(key: str) -> str:
    setting = all_settings()[key]
    meaning = f"**{setting.title}.** {setting.help}"
    cells = [f"`{key}`", meaning, _range(setting), _written(setting.default), _in_presets(key, setting.default)]
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _range(setting: Setting) -> str:
    if setting.choices:
        return ", ".join(setting.choices)
    if isinstance(setting.default, bool):
        return "true, false"
    return f"{setting.low:g} to {setting.high:g}" + (", whole" if isinstance(setting.default, int) else "")


def _in_presets(key: str, default: Value) -> str:
    presets_by_value: dict[str, list[str]] = {}
    for name in builtin_names():
        if (value := builtin_preset(name).get(key)) != default:
            presets_by_value.setdefault(_written(value), []).append(f"`{name}`")
    return "; ".join(f"{value} in {', '.join(names)}" for value, names in presets_by_value.items())


def _written(value: Value) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
