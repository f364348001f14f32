"""Candidates for the scheme in which every 5 ms frame is a unit."""

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S, frame_count
from workbench.dsp.kernel import kernel
from workbench.engine.frames.index import frame_index
from workbench.engine.models.intonation import POINTS
from workbench.engine.search.candidates import Pool
from workbench.engine.settings import UnitSettings
from workbench.engine.targets.plan import Plan
from workbench.engine.targets.schemes import FRAMES
from workbench.engine.targets.table import Columns, Targets
from workbench.engine.units.context import Context, halves
from workbench.engine.units.features import FEATURE_COUNT, LOG_F0
from workbench.engine.units.table import Units
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.progress import Progress

_MOST_CANDIDATES = 20_000_000
_FRAME_MASK = (1 << 32) - 1


def frame_targets(plan: Plan, voice: Voice) -> Targets:
    """Returns one target for every 5 ms of a plan.

    In copy synthesis the targets are the recording's own frames. Otherwise they are interpolated between the features
    that the plan gives for each phone.
    """
    half_bounds_s = np.append(0, np.cumsum(plan.durations_s))
    count = max(round(half_bounds_s[-1] * FRAMES_PER_S), 1)
    times_s = (np.arange(count) + 0.5) / FRAMES_PER_S
    half = np.clip(np.searchsorted(half_bounds_s, times_s, side="right") - 1, 0, plan.durations_s.size - 1)
    if plan.frames is not None and not plan.imposed.any():
        sound = np.array(plan.frames[np.minimum(np.arange(count), len(plan.frames) - 1)])
        sound[:, LOG_F0] += _into_range(sound[:, LOG_F0], voice)
    else:
        places = (np.arange(len(plan.sound))[:, None] + POINTS[:-1]).ravel()
        knots_s = np.interp(2 * places, np.arange(len(half_bounds_s)), half_bounds_s)
        points = plan.sound[:, :-1].reshape(-1, FEATURE_COUNT)
        sound = np.column_stack([np.interp(times_s, knots_s, feature) for feature in points.T]).astype(np.float32)
    durations_s = np.full(count, 1 / FRAMES_PER_S)
    return Targets(plan, half // 2, halves(plan.context)[half], sound, durations_s, np.ones(count, np.float32), True)


def _into_range(log_f0: Floats, voice: Voice) -> float:
    """Returns the shift in log F0 that moves a contour's median to the voice's, or 0 if it is in range already.

    Without it, another speaker's pitch would select only the voice's most unusual frames.
    """
    low, median, high = np.log(voice.models.f0_hz)
    return 0.0 if low <= np.median(log_f0) <= high else float(median - np.median(log_f0))


def frame_pool(voice: Voice, plan: Plan, settings: UnitSettings, progress: Progress) -> Pool:
    """Returns a pool of the frames that are nearest to each target.

    The pool has a small table of units of its own, so that the ordinary search can be used. That table holds the frames
    that were found, those that the plan pins, and the frame after each, which marks where it ends.
    """
    targets, usable = frame_targets(plan, voice), voice.recordings["row_count"] > 0
    without = voice.numbers.get(plan.without, -1)
    pins = [pin for pin in plan.overrides.pins if pin.is_frame and pin.utterance in voice.numbers]
    pinned = [(voice.numbers[pin.utterance], pin.sample) for pin in pins]
    if without >= 0 and usable.sum() > 1:
        usable[without] = False
    index = frame_index(voice, progress)
    count = min(settings.pool or len(index.places), len(index.places))
    if count * len(targets.sound) > _MOST_CANDIDATES:
        raise WorkbenchError(f"a pool of {count:,} frames for each of {len(targets.sound):,} targets is too many")
    places, offsets = index.nearest(targets.sound, count, usable)
    more = np.array([at << 32 | sample * FRAMES_PER_S // voice.rate for at, sample in pinned if usable[at]], np.int64)
    distinct, rows = np.unique(np.concatenate([places, more]), return_inverse=True)
    lacks_successor = np.diff(distinct, append=0) != 1
    table = np.insert(distinct, np.flatnonzero(lacks_successor) + 1, distinct[lacks_successor] + 1)
    rows = (np.arange(len(distinct)) + np.cumsum(lacks_successor) - lacks_successor)[rows[: len(places)]]
    units = _units(voice, table)
    # Frames of excluded units are dropped, unless that would leave a target nothing.
    kept = units.context[rows, Context.USABLE] > 0
    kept |= np.repeat(np.add.reduceat(kept, offsets[:-1]) == 0, np.diff(offsets))
    columns = Columns(np.arange(len(offsets)), np.zeros(len(offsets) - 1, bool))
    return Pool(voice, units, FRAMES, targets, columns, rows[kept], np.append(0, np.cumsum(kept))[offsets])


def _units(voice: Voice, places: Ints) -> Units:
    """Returns a table of units for these frames. Each has the context of the half phone that it lies in."""
    recording, entries = places >> 32, voice.recordings
    last = (frame_count(entries["sample_count"], voice.rate) - 1)[recording]
    within = np.minimum(places & _FRAME_MASK, last)
    start, first = within * voice.rate // FRAMES_PER_S, entries["frame_start"][recording]
    sound = voice.frames.take(first + within, axis=0)
    later, earlier = (voice.frames.take(first + np.clip(within + step, 0, last), axis=0) for step in (2, -2))
    context = voice.units.context.take(half_phone_rows(voice, recording, start), axis=0)
    return Units(recording.astype(np.int32), start, context, sound, sound, (later - earlier) / np.float32(4))


def half_phone_rows(voice: Voice, recording: Ints, sample: Ints) -> Ints:
    """Returns the row of the half phone that contains each sample of each recording."""
    rows, first = np.empty(len(sample), np.int64), voice.first_rows[recording]
    _locate(voice.units.start, first, first + voice.recordings["row_count"][recording] - 2, sample, rows)
    return rows


@kernel
def _locate(starts: Ints, first: Ints, stop: Ints, sample: Ints, rows: Ints) -> None:
    for at in range(len(rows)):
        low, high = first[at], stop[at]
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if starts[middle] <= sample[at] else (low, middle)
        rows[at] = low
