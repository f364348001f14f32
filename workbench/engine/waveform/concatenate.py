"""Joins the recorded audio of a path's units into one waveform."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.dsp.waveform.cut_points import best_cuts
from workbench.dsp.waveform.splice import Pieces, splice
from workbench.engine.search.lattice import Path
from workbench.engine.settings import RenderSettings
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.voice import Voice


@dataclass(frozen=True, eq=False)
class Waveform:
    """The audio of a sentence at one stage of rendering."""

    samples: Floats
    bounds: Ints
    """The sample at which each target row begins, followed by the end of the last."""
    find_marks: Callable[[], Ints]
    """Returns the pitch marks. It is a function because speech that is only joined seldom needs them."""


@dataclass(frozen=True, eq=False)
class Runs:
    """The unbroken stretches of recordings that make up a sentence.

    Each is `length` samples long, and is copied from `start` in its recording to `destination` in the output.
    """

    recording: Ints
    start: Ints
    length: Ints
    destination: Ints

    def marks(self, voice: Voice) -> Ints:
        """Returns the pitch marks of the output, carried over from the recordings."""
        entries = voice.recordings[self.recording]
        first, stop = entries["mark_start"], entries["mark_start"] + entries["mark_count"]
        marks = _carried_marks(voice.marks, first, stop, self.start, self.length, self.destination)
        # A join that is not on a mark can bring two marks of the same pulse together.
        too_close = np.diff(marks, prepend=-voice.rate) < 0.6 * voice.rate / voice.models.f0_hz[2]
        return np.asarray(marks[~too_close])


def source_rows(path: Path) -> Ints:
    """Returns the row of the unit table that the path chose for each target row."""
    columns = path.pool.columns
    return np.asarray(
        np.arange(columns.bounds[-1]) + np.repeat(path.pool.rows[path.candidates] - columns.first, columns.length)
    )


def joins_among(rows: Ints, is_counted: Bools) -> Bools:
    """Returns whether each row begins with a join, where both it and the row before it are counted."""
    return np.append(False, (rows[1:] != rows[:-1] + 1) & is_counted[1:] & is_counted[:-1])


def concatenate(path: Path, settings: RenderSettings, cut_slide_ms: float = 0.0) -> Waveform:
    """Returns the audio of a path's units, levelled and joined with a cross-fade between runs.

    A cut in voiced speech may first move by up to `cut_slide_ms`.
    """
    voice = path.pool.voice
    runs, bounds = _runs(path, cut_slide_ms)
    entries = voice.recordings[runs.recording]
    floor = entries["audio_start"]
    ceiling = floor + entries["sample_count"]
    pieces = Pieces(floor + runs.start, runs.length, runs.destination, entries["gain"], floor, ceiling)
    fade = round(voice.rate * (settings.crossfade_ms / 1000 or 1 / float(voice.models.f0_hz[0])))
    reach = fade // 2 if settings.slide else 0
    samples, shifts = splice(voice.audio, pieces, int(bounds[-1]), fade, reach, settings.slide_threshold)
    return Waveform(samples, bounds, partial(replace(runs, start=runs.start + shifts).marks, voice))


def _runs(path: Path, cut_slide_ms: float) -> tuple[Runs, Ints]:
    """Returns the runs of a path, and the sample at which each target row begins in the output.

    Speech keeps its recorded length, but a pause takes its target length. The recorded pause is shortened, or filled
    out with silence, in its middle, so that the parts next to speech are kept.
    """
    pool, rows = path.pool, source_rows(path)
    targets, recording, start = pool.targets, pool.units.recording[rows], pool.units.start[rows]
    end = pool.units.start[rows + 1]
    if cut_slide_ms:
        start, end = _with_better_cuts(path, rows, start, end, round(cut_slide_ms * pool.voice.rate / 1000))
    recorded = end - start
    is_pause = ~is_spoken(targets.context) & (not targets.are_frames)
    room = np.where(is_pause, np.round(targets.duration_s * pool.voice.rate).astype(np.int64), recorded)
    length, bounds = np.minimum(recorded, room), np.append(0, np.cumsum(room))
    keeps_end = targets.context[:, Context.HALF] == 1
    start, destination = start + keeps_end * (recorded - length), bounds[:-1] + keeps_end * (room - length)

    heard = length > 0
    recording, start, length, destination = recording[heard], start[heard], length[heard], destination[heard]
    goes_on = (np.diff(recording) == 0) & (np.diff(start) == length[:-1]) & (np.diff(destination) == length[:-1])
    first = np.flatnonzero(np.append(True, ~goes_on))[: len(start)]
    return Runs(recording[first], start[first], np.add.reduceat(length, first), destination[first]), bounds


def _with_better_cuts(path: Path, rows: Ints, start: Ints, end: Ints, reach: int) -> tuple[Ints, Ints]:
    """Returns the start and end of each row, with each cut in voiced speech moved to where its two sides agree best."""
    voice, units = path.pool.voice, path.pool.units
    voiced = voice.phoneset.voiced[path.pool.targets.context[:, Context.PHONE]]
    after = np.flatnonzero(joins_among(rows, voiced))
    pairs = np.column_stack([after - 1, after])
    entries, cuts = voice.recordings[units.recording[rows[pairs]]], np.column_stack([end[after - 1], start[after]])
    first_mark = entries["mark_start"]
    sides = np.stack([entries["audio_start"], cuts, first_mark, first_mark + entries["mark_count"]], axis=2)
    # A row keeps a third of its length even if both of its ends move inwards.
    reaches = np.minimum((end - start) // 3, reach)[pairs]
    period = round(voice.rate / float(voice.models.f0_hz[1]))
    moves = best_cuts(voice.audio, voice.marks, sides, np.sign(entries["gain"].prod(axis=1)), reaches, period)
    start, end = start.copy(), end.copy()
    end[after - 1] += moves[:, 0]
    start[after] += moves[:, 1]
    return start, end


def _carried_marks(marks: Ints, first: Ints, stop: Ints, start: Ints, length: Ints, destination: Ints) -> Ints:
    """Returns the marks within each run, moved to its destination. Its recording has those from `first` to `stop`."""
    low, high = np.array(first), np.array(first)
    _advance(marks, stop, start, low)
    _advance(marks, stop, start + length, high)
    counts = np.maximum(high - low, 0)
    numbers = np.arange(counts.sum()) + np.repeat(low - (np.cumsum(counts) - counts), counts)
    return np.asarray(marks[numbers] + np.repeat(destination - start, counts), np.int64)


@kernel
def _advance(marks: Ints, stop: Ints, samples: Ints, numbers: Ints) -> None:
    """Moves each of `numbers` on to the first mark that is not before its sample, or else to its `stop`."""
    for run in range(len(numbers)):
        low, high = numbers[run], stop[run]
        while low < high:
            middle = (low + high) >> 1
            if marks[middle] < samples[run]:
                low = middle + 1
            else:
                high = middle
        numbers[run] = low
