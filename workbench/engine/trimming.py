"""Copies of a voice that hold only what is needed: for export, or to try a smaller corpus."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from workbench.arrays import Array, Ints
from workbench.dsp.framing import frame_count
from workbench.engine.diphone_dictionary import dictionary_of
from workbench.engine.frame_index import frame_index
from workbench.engine.join_codes import JoinCodes, exported_codes
from workbench.engine.preset import Preset
from workbench.engine.supplements import Supplements
from workbench.engine.voice import Voice, gather
from workbench.engine.voice_file import VoiceFile
from workbench.errors import WorkbenchError
from workbench.formats.bundle import flatten
from workbench.progress import Progress, silent

_EDGE_COSTS = {"spectrum", "f0", "energy", "mahalanobis"}


def for_export(voice: Voice, preset: Preset, is_only_preset: bool, progress: Progress = silent) -> VoiceFile:
    """If it `is_only_preset`, whatever the preset does not use is left out."""
    if is_only_preset and preset.units.one_instance:
        dictionary, packed = dictionary_of(voice, progress)
        return VoiceFile(dictionary, preset, packed=packed)
    uses_frames = preset.units.scheme == "frames"
    compact = compacted(voice, with_frames=uses_frames or not is_only_preset)
    extras: dict[str, Array] = {}
    if "codes" in preset.join:
        extras |= exported_codes(voice, compact, progress)
    if uses_frames:
        extras |= flatten(index := frame_index(compact, progress), type(index).__name__)
    if is_only_preset:
        units = compact.units
        edge = units.edge if _EDGE_COSTS & preset.join.keys() else units.edge[:0]
        slope = units.slope if "mahalanobis" in preset.join else units.slope[:0]
        compact = replace(compact, units=replace(units, edge=edge, slope=slope))
    return VoiceFile(compact, preset, extras=extras)


def can_use(voice: Voice, preset: Preset) -> bool:
    """Whether an export has left in all that the preset needs."""
    costs, units = preset.join.keys(), voice.units
    if preset.units.scheme == "frames":
        return len(voice.frames) > 0
    needs_edge = bool(_EDGE_COSTS & costs) or ("codes" in costs and not voice.supplements.is_shipped(JoinCodes))
    return (len(units.edge) > 0 or not needs_edge) and (len(units.slope) > 0 or "mahalanobis" not in costs)


def compacted(voice: Voice, with_frames: bool) -> Voice:
    """Without spare room, the rows that edits left behind, and the recordings that are excluded."""
    kept = np.flatnonzero(voice.recordings["row_count"]).tolist()
    if not kept:
        raise WorkbenchError("every recording is excluded from the voice")
    old, recordings = voice.recordings[kept], voice.recordings[kept]
    samples, frames = old["sample_count"], np.array([frame_count(count, voice.rate) for count in old["sample_count"]])
    recordings["audio_start"], recordings["frame_start"] = np.cumsum(samples) - samples, np.cumsum(frames) - frames
    parts = [voice.units.rows(voice.rows_of(number)) for number in kept]
    parts = [replace(part, recording=np.full(len(part), number, np.int32)) for number, part in enumerate(parts)]
    return replace(
        voice,
        names=tuple(voice.names[number] for number in kept),
        audio=_pieces(voice.audio, old["audio_start"], samples),
        frames=_pieces(voice.frames, old["frame_start"], frames) if with_frames else voice.frames[:0],
        supplements=Supplements(),
        **vars(gather(recordings, parts, [voice.marks_of(number) for number in kept])),
    )


def limited_to(voice: Voice, recordings: Collection[int]) -> Voice:
    """The same voice and models, using the units of some recordings only."""
    entries = voice.recordings.copy()
    entries["row_count"][~np.isin(np.arange(len(entries)), list(recordings))] = 0
    return replace(voice, recordings=entries, index=voice.index.limited_to(entries["row_count"] > 0))


def _pieces(array: Array, starts: Ints, counts: Ints) -> Array:
    """End to end. If they lie so already, a corpus of any size is not copied."""
    if np.array_equal(starts[1:], (starts + counts)[:-1]):
        return array[starts[0] : starts[-1] + counts[-1]]
    return np.concatenate([array[start : start + count] for start, count in zip(starts, counts, strict=True)])
