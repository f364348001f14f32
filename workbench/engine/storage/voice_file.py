"""Reads and writes a voice as one file, which holds no code and needs no project."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from workbench.arrays import Array
from workbench.engine.derived import DerivedData
from workbench.engine.kept import KeptRenderings
from workbench.engine.models.speaker import Models
from workbench.engine.overrides import Overrides, sentence_key
from workbench.engine.preset import Preset, format_preset, parse_preset
from workbench.engine.storage.compact_arrays import compress_arrays, expand_arrays
from workbench.engine.storage.compact_audio import SPANS, expand_audio
from workbench.engine.storage.migration import STAND_INS, completed
from workbench.engine.storage.validation import check_voice
from workbench.engine.units.packed_audio import PackedAudio, unpack_audio
from workbench.engine.units.preselection import UnitIndex
from workbench.engine.units.table import Units
from workbench.engine.voice import RECORDING, Voice
from workbench.errors import FileError, WorkbenchError
from workbench.formats.bundle import Bundle, flatten, read_bundle, unflatten, write_bundle
from workbench.formats.phoneset_file import format_phoneset, parse_phoneset
from workbench.speech.reading import checked_pronunciation, pronunciation_to_json
from workbench.text.languages.registry import stored_language

FORMAT_VERSION = 2
_KIND = "voice"


@dataclass(frozen=True)
class VoiceFile:
    """The contents of a voice file."""

    voice: Voice
    preset: Preset
    """The preset that the voice speaks with unless it is given another."""
    presets: Mapping[str, Preset] = field(default_factory=dict)
    credit: str = ""
    extras: Mapping[str, Array] = field(default_factory=dict)
    """The arrays of derived data and of the phone models, by dotted name."""
    packed: PackedAudio | None = None
    """Compressed audio. If it is given, it is stored in place of the voice's samples."""
    licence: str = ""
    """The whole text of the corpus's licence, of which `credit` is the short form."""
    compact: Mapping[str, Array] | None = None
    """The compressed audio of a small voice. If it is given, it replaces the samples, and the features are rounded."""


def stored_arrays(contents: VoiceFile) -> dict[str, Array]:
    """Returns the arrays that `write_voice` would store, by their names in the file."""
    voice = contents.voice
    arrays = {"recordings": voice.recordings[:, None].view(np.int64), "marks": voice.marks, "frames": voice.frames}
    arrays |= flatten(voice.units, "units") | flatten(voice.models, "models") | dict(contents.extras)
    if contents.compact:
        return compress_arrays(arrays | dict(contents.compact), voice.models)
    arrays |= flatten(contents.packed, "packed") if contents.packed else {"audio": voice.audio}
    return arrays


def write_voice(path: Path, contents: VoiceFile) -> None:
    voice = contents.voice
    facts = {
        **voice.language.to_stored(),
        "phoneset": format_phoneset(voice.phoneset),
        "rate": voice.rate,
        "names": voice.names,
        "lexicon": {word: pronunciation_to_json(value) for word, value in voice.lexicon.items()},
        "preset": [contents.preset.name, format_preset(contents.preset)],
        "presets": {name: format_preset(preset) for name, preset in contents.presets.items()},
        "steering": {text: overrides.to_json() for text, overrides in voice.overrides.items()},
        "kept": voice.kept.texts,
        "habits": voice.preferred_variants,
        "credit": contents.credit,
        "licence": contents.licence,
    }
    bundle = Bundle(_KIND, FORMAT_VERSION, facts, stored_arrays(contents))
    write_bundle(path, bundle, compress=bool(contents.packed or contents.compact), is_cache=False)


def read_voice(path: Path) -> VoiceFile:
    """Returns the contents of a voice file, after checking that its parts fit together."""
    bundle = read_bundle(path, _KIND, FORMAT_VERSION, is_cache=False)
    try:
        facts, arrays = bundle.facts, bundle.arrays
        if SPANS in arrays:
            tables = {name: array for name, array in arrays.items() if not name.startswith("compact.")}
            arrays = {**expand_arrays(tables), "audio": expand_audio(arrays)}
        presets = {name: parse_preset(text, name) for name, text in facts["presets"].items()}
        name, text = facts["preset"]
        voice, preset = _voice(facts, arrays, bundle.version), parse_preset(text, str(name))
        credit, licence = str(facts["credit"]), str(facts.get("licence", ""))
        return VoiceFile(voice, preset, presets, credit, arrays, licence=licence)
    except (WorkbenchError, LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = str(error) if isinstance(error, WorkbenchError) else "a part is missing or makes no sense"
        raise FileError(path, f"the voice file is damaged: {cause}") from error


def _voice(facts: Mapping[str, Any], arrays: Mapping[str, Array], version: int) -> Voice:
    arrays = {**STAND_INS, **arrays} if version == 1 else arrays
    recordings, units = arrays["recordings"].view(RECORDING)[:, 0], unflatten(Units, arrays, "units")
    phoneset = parse_phoneset(facts["phoneset"])
    voice = Voice(
        language=stored_language(facts.__getitem__),
        phoneset=phoneset,
        rate=int(facts["rate"]),
        names=tuple(map(str, facts["names"])),
        recordings=recordings,
        audio=arrays["audio"] if "audio" in arrays else unpack_audio(unflatten(PackedAudio, arrays, "packed")),
        frames=arrays["frames"],
        marks=arrays["marks"],
        units=units,
        index=UnitIndex.of(units, recordings["first_row"]),
        models=unflatten(Models, arrays, "models"),
        filled=[len(units), len(arrays["marks"])],
        lexicon={word: checked_pronunciation(value) for word, value in facts["lexicon"].items()},
        overrides={
            sentence_key(text): Overrides.from_json(stored).within(phoneset)
            for text, stored in facts["steering"].items()
        },
        kept=KeptRenderings({phrase: str(text) for phrase, text in facts.get("kept", {}).items()}),
        preferred_variants=dict(facts["habits"]),
        derived=DerivedData(shipped=arrays),
    )
    check_voice(voice, arrays)
    return completed(voice) if version == 1 else voice
