"""The phones that a Festvox voice declares with `defPhoneSet`."""

import re
from collections.abc import Mapping
from pathlib import Path

from workbench.formats.textfile import read_bytes
from workbench.speech.phoneset import Phone

_MAX_BYTES = 2**20
_LISTS = r"\(((?:\s*+\([^()]*+\))++)\s*+\)"
_DEFINITION = re.compile(rf"\(\s*+defPhoneSet\s++[^\s()]++\s*+{_LISTS}\s*+{_LISTS}")
_KINDS = {"s": "stop", "f": "fricative", "a": "affricate", "n": "nasal", "l": "liquid", "r": "glide"}
_PLACES = {
    "l": "labial",
    "b": "labiodental",
    "d": "dental",
    "a": "alveolar",
    "p": "palatal",
    "v": "velar",
    "g": "glottal",
}


def read_festvox_phones(path: Path) -> dict[str, Phone]:
    """Empty if the file defines no phone set. A phone whose features are not the customary ones is of kind unknown."""
    # Comments come in any encoding, and nothing in them matters.
    text = re.sub(r";.*", "", read_bytes(path, _MAX_BYTES).decode(errors="replace"))
    definition = _DEFINITION.search(text)
    if not definition:
        return {}
    features, rows = (
        [row.split() for row in re.findall(r"\(([^()]*)\)", part) if row.strip()] for part in definition.groups()
    )
    scales = {name: values for name, *values in features}
    values = {name: dict(zip(scales, row, strict=False)) for name, *row in rows}
    # Festival numbers heights from high to low, but some voices count the other way: i and u are high in all.
    heights = [
        [row.get("vheight", "") for name, row in values.items() if name[0] in letters and row.get("vc") == "+"]
        for letters in ("iu", "a")
    ]
    counts_upwards = all(heights) and max(heights[0]) > max(heights[1])
    return {name: _phone(name, row, scales, counts_upwards) for name, row in values.items()}


def _phone(name: str, row: Mapping[str, str], scales: Mapping[str, list[str]], counts_upwards: bool) -> Phone:
    def position(feature: str) -> float:
        steps = [step for step in scales.get(feature, ()) if step not in ("0", "-")]
        return round(steps.index(row[feature]) / max(len(steps) - 1, 1), 2) if row.get(feature) in steps else 0.5

    if row.get("vc") == "+":
        return Phone(
            name,
            "vowel",
            height=position("vheight") if counts_upwards else round(1 - position("vheight"), 2),
            backness=position("vfront"),
            rounded=row.get("vrnd") == "+",
            long=row.get("vlng") in ("l", "d"),
        )
    return Phone(
        name,
        _KINDS.get(row.get("ctype", ""), "unknown"),
        voiced=row.get("cvox") != "-",
        place=_PLACES.get(row.get("cplace", ""), ""),
        palatalised=row.get("csoft") == "+",
    )
