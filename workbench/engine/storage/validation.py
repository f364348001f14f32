"""Checks that the parts of a voice from a file fit together.

The compiled kernels do not check their indices, so a damaged file has to be caught here.
"""

from collections.abc import Mapping

import numpy as np

from workbench.arrays import Array
from workbench.dsp.framing import frame_count
from workbench.engine.models.duration import rate_term_count
from workbench.engine.models.intonation import POINTS
from workbench.engine.models.phrasing import LONGEST_BREATH, SHORTEST_BREATH
from workbench.engine.models.questions import HIGHEST_RISE
from workbench.engine.models.regression import FactorModel
from workbench.engine.units.context import CONTEXT_WIDTH, TONES, Context, value_count
from workbench.engine.units.features import FEATURE_COUNT, LOG_F0
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.speech.phrasing import Juncture

_LIMITED = [column for column in Context if column < Context.HALF and column != Context.WORD_HASH] + list(TONES)
_LARGEST = 1e9


def check_voice(voice: Voice, arrays: Mapping[str, Array]) -> None:
    """Raises an error that names the damaged part, if there is one. `arrays` are all the arrays of the file."""
    for name, array in arrays.items():
        if not _is_moderate(array) or (name.startswith("FrameIndex.") and not array.size):
            raise WorkbenchError(f"{name} holds impossible numbers")
    for parts, are_sound in (("recordings", _layout), ("units", _units), ("models", _models)):
        if not are_sound(voice):
            raise WorkbenchError(f"its {parts} do not fit together")


def _is_moderate(array: Array) -> bool:
    """Says whether an array is free of NaN and of numbers so large that their squares could overflow."""
    return array.dtype.kind != "f" or -_LARGEST < float(array.min(initial=0)) <= float(array.max(initial=0)) < _LARGEST


def _is(array: Array, kind: type, *row_shape: int) -> bool:
    """Says whether an array has this type, and rows of this shape."""
    return bool(array.dtype == kind and array.ndim and array.shape[1:] == row_shape)


def _within(starts: Array, counts: Array, size: int) -> bool:
    """Says whether every stretch lies inside an array of this size."""
    return bool(np.all((starts >= 0) & (counts >= 0) & (starts <= size) & (counts <= size - starts)))


def _layout(voice: Voice) -> bool:
    """Says whether the big arrays have the right types, and every recording lies inside them."""
    entries = voice.recordings
    frame_counts = frame_count(entries["sample_count"], max(voice.rate, 1))
    return (
        4000 <= voice.rate <= 384_000
        and len(voice.names) == len(entries)
        and _is(voice.audio, np.int16)
        and _is(voice.marks, np.int64)
        and _is(voice.frames, np.float32, FEATURE_COUNT)
        and _within(entries["audio_start"], entries["sample_count"], len(voice.audio))
        and _within(entries["mark_start"], entries["mark_count"], len(voice.marks))
        and _within(entries["first_row"], entries["row_count"], len(voice.units))
        and (not len(voice.frames) or _within(entries["frame_start"], frame_counts, len(voice.frames)))
        and not (entries["row_count"] % 2).any()
        and bool(np.isfinite(entries["gain"]).all())
    )


def _units(voice: Voice) -> bool:
    """Says whether the units have the right shapes and known context values, and lie in order in their recordings."""
    units, entries, count = voice.units, voice.recordings, len(voice.units)
    features = (units.sound, units.edge, units.slope)
    limits = np.array([value_count(column, voice.phoneset) for column in _LIMITED])
    last_rows = (entries["first_row"] + entries["row_count"] - 1)[entries["row_count"] > 0]
    return (
        _is(units.context, np.uint8, CONTEXT_WIDTH)
        and _is(units.start, np.int64)
        and len(units.context) == count
        and all(
            each.dtype == np.float32 and each.shape in ((count, FEATURE_COUNT), (0, FEATURE_COUNT)) for each in features
        )
        and len(units.sound) == count
        and np.array_equal(units.recording, np.repeat(np.arange(len(entries)), entries["row_count"]))
        and bool((units.context[:, _LIMITED].max(axis=0) < limits).all())
        and not units.context[np.r_[last_rows, last_rows - 1], Context.USABLE].any()
        and bool(((units.start >= 0) & (units.start <= entries["sample_count"][units.recording])).all())
        and bool(((np.diff(units.start) >= 0) | (np.diff(units.recording) != 0)).all())
    )


def _models(voice: Voice) -> bool:
    """Says whether the models have the right shapes and sensible values, and no context can index past their ends."""
    models, highest = voice.models, np.zeros(CONTEXT_WIDTH)
    highest[_LIMITED] = [value_count(column, voice.phoneset) - 1 for column in _LIMITED]

    def fits(model: FactorModel, outputs: int) -> bool:
        return (
            _is(model.effects, np.float32, outputs)
            and model.mean.shape == (outputs,)
            and min(model.strides.min(initial=0), model.offsets.min(initial=0)) >= 0
            and not model.strides[highest == 0].any()
            and bool((highest @ model.strides + model.offsets < len(model.effects)).all())
        )

    return (
        fits(models.duration.phones, 1)
        and fits(models.intonation.baseline, 1)
        and fits(models.intonation.shape, 3)
        and fits(models.spectrum, 4 * LOG_F0)
        and len(models.duration.variance) == len(models.first_half_share) == len(voice.phoneset)
        and (models.duration.rate.shape, models.duration.rate_limits.shape)
        == ((rate_term_count(voice.phoneset),), (2,))
        and models.f0_hz.shape == (3,)
        and models.f0_range.shape == (2,)
        and bool(np.all((models.f0_range > 0) & (models.f0_range < 2)))
        and models.question_rise.shape == POINTS.shape
        and bool(np.all(np.abs(models.question_rise) <= HIGHEST_RISE))
        and (models.phrasing.pause_shares.shape, models.phrasing.breath.shape) == ((len(Juncture),), (1,))
        and bool(np.all((models.phrasing.pause_shares > 0) & (models.phrasing.pause_shares <= 1)))
        and bool(SHORTEST_BREATH <= models.phrasing.breath[0] <= LONGEST_BREATH)
        and models.spread.shape == models.slope_spread.shape == (FEATURE_COUNT,)
        and bool(np.all((models.f0_hz >= 10) & (models.f0_hz <= voice.rate / 2)))
        and bool(np.all((models.first_half_share > 0) & (models.first_half_share < 1)))
        and bool(np.all((models.spread > 0) & (models.slope_spread > 0)))
    )
