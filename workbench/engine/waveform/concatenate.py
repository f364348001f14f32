"""Joins the recorded audio of a path's units into one waveform."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.splice import Pieces, splice
from workbench.engine.search.lattice import Path
from workbench.engine.settings import RenderSettings
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.voice import Voice


@dataclass(frozen=True, eq=False)
class Spliced:
    """The joined audio of a sentence, before any change to its prosody."""

    samples: Floats
    bounds: Ints
    """The sample at which each target row begins, followed by the end of the last."""
    runs: "Runs"

    def marks(self, voice: Voice) -> Ints:
        """Returns the pitch marks of `samples`, carried over from the recordings."""
        runs, parts = self.runs, [np.zeros(0, np.int64)]
        for recording, start, length, at in zip(runs.recording, runs.start, runs.length, runs.destination, strict=True):
            marks = voice.marks_of(recording)
            first, stop = np.searchsorted(marks, (start, start + length))
            parts.append(marks[first:stop] + (at - start))
        marks = np.concatenate(parts)
        # A join that is not on a mark can bring two marks of the same pulse together.
        too_close = np.diff(marks, prepend=-voice.rate) < 0.6 * voice.rate / voice.models.f0_hz[2]
        return np.asarray(marks[~too_close])


@dataclass(frozen=True, eq=False)
class Runs:
    """The unbroken stretches of recordings that make up a sentence.

    Each is `length` samples long, and is copied from `start` in its recording to `destination` in the output.
    """

    recording: Ints
    start: Ints
    length: Ints
    destination: Ints


def source_rows(path: Path) -> Ints:
    """Returns the row of the unit table that the path chose for each target row."""
    columns = path.pool.columns
    return np.asarray(
        np.arange(columns.bounds[-1]) + np.repeat(path.pool.rows[path.candidates] - columns.first, columns.length)
    )


def concatenate(path: Path, settings: RenderSettings) -> Spliced:
    """Returns the audio of a path's units, levelled and joined with a cross-fade between runs."""
    voice = path.pool.voice
    runs, bounds = _runs(path)
    entries = voice.recordings[runs.recording]
    floor = entries["audio_start"]
    ceiling = floor + entries["sample_count"]
    pieces = Pieces(floor + runs.start, runs.length, runs.destination, entries["gain"], floor, ceiling)
    fade = round(voice.rate * (settings.crossfade_ms / 1000 or 1 / float(voice.models.f0_hz[0])))
    reach = fade // 2 if settings.slide else 0
    samples, shifts = splice(voice.audio, pieces, int(bounds[-1]), fade, reach, settings.slide_threshold)
    return Spliced(samples, bounds, replace(runs, start=runs.start + shifts))


def _runs(path: Path) -> tuple[Runs, Ints]:
    """Returns the runs of a path, and the sample at which each target row begins in the output.

    Speech keeps its recorded length, but a pause takes its target length. The recorded pause is shortened, or filled
    out with silence, in its middle, so that the parts next to speech are kept.
    """
    pool, rows = path.pool, source_rows(path)
    targets, recording, start = pool.targets, pool.units.recording[rows], pool.units.start[rows]
    recorded = pool.units.start[rows + 1] - start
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
