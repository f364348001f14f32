"""Copies of a voice that hold only what is needed: for export, or to try a smaller corpus."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from workbench.arrays import Array, Ints
from workbench.dsp.framing import frame_count
from workbench.engine.costs.join_codes import exported_codes
from workbench.engine.derived import DerivedData
from workbench.engine.diphone.dictionary import dictionary_of
from workbench.engine.frames.index import frame_index
from workbench.engine.preset import Preset
from workbench.engine.storage.voice_file import VoiceFile
from workbench.engine.targets.schemes import CandidateSource
from workbench.engine.units.needs import Needs
from workbench.engine.voice import Voice, gather
from workbench.errors import WorkbenchError
from workbench.formats.bundle import flatten
from workbench.progress import Progress, silent


def for_export(voice: Voice, preset: Preset, is_only_preset: bool, progress: Progress = silent) -> VoiceFile:
    """Returns the contents of a voice file that speaks with `preset` unless it is told otherwise.

    If `is_only_preset` is true, whatever that preset does not need is left out.
    """
    needs, packed = preset.needs, None
    kept = needs if is_only_preset else ~Needs.NOTHING
    if is_only_preset and preset.source is CandidateSource.DIPHONE_DICTIONARY:
        dictionary = dictionary_of(voice, progress)
        exported, packed, source_rows = dictionary.voice, dictionary.packed, dictionary.source_rows
    else:
        exported = compacted(voice, with_frames=Needs.FRAMES in kept)
        source_rows = np.concatenate([np.r_[voice.rows_of(voice.numbers[name])] for name in exported.names])
    extras: dict[str, Array] = {}
    if Needs.JOIN_CODES in needs:
        extras |= exported_codes(voice, source_rows, Needs.FRAMES in kept, progress)
    if Needs.FRAMES in needs:
        extras |= flatten(index := frame_index(exported, progress), type(index).__name__)
    units = exported.units
    edge = units.edge if Needs.EDGES in kept else units.edge[:0]
    slope = units.slope if Needs.SLOPES in kept else units.slope[:0]
    exported = replace(exported, units=replace(units, edge=edge, slope=slope))
    return VoiceFile(exported, preset, extras=extras, packed=packed)


def compacted(voice: Voice, with_frames: bool) -> Voice:
    """Returns a copy of the voice without its spare room, the rows that edits left behind, or excluded recordings."""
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
        derived=DerivedData(),
        **vars(gather(recordings, parts, [voice.marks_of(number) for number in kept])),
    )


def limited_to(voice: Voice, recordings: Collection[int]) -> Voice:
    """Returns a voice that takes its units from only some of the recordings. Its models are not fitted again."""
    entries = voice.recordings.copy()
    entries["row_count"][~np.isin(np.arange(len(entries)), list(recordings))] = 0
    return replace(voice, recordings=entries, index=voice.index.limited_to(entries["row_count"] > 0))


def _pieces(array: Array, starts: Ints, counts: Ints) -> Array:
    """Returns pieces of an array end to end.

    If they already lie that way, the result is a view and nothing is copied.
    """
    if np.array_equal(starts[1:], (starts + counts)[:-1]):
        return array[starts[0] : starts[-1] + counts[-1]]
    return np.concatenate([array[start : start + count] for start, count in zip(starts, counts, strict=True)])
