"""The table of half phones, and how one recording is cut into it.

Every other unit made of labels (a diphone, a syllable, a phone) is a run of rows in this table.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from workbench.arrays import Array, Bools, Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.kernel import kernel
from workbench.dsp.pitch.marks_f0 import log_f0_frames, nearest_marks
from workbench.engine.units.context import Context, describe, halves
from workbench.engine.units.features import ENERGY, FEATURE_COUNT, LOG_F0
from workbench.speech.phoneset import SILENCE, PhoneSet
from workbench.speech.transcription import PAUSE, Transcription

_SNAP_S = 0.006


@dataclass(frozen=True)
class Units:
    """A table with one row for each half phone.

    Row `r` lasts from `start[r]` to `start[r + 1]`, and is followed in its recording by row `r + 1`. Each recording
    ends with two unusable rows, which only hold its last boundary. There are two so that first halves always have even
    numbers.
    """

    recording: Ints
    start: Ints
    """Where each row begins, in samples from the start of its recording."""
    context: Ints
    """The context of each row, as (rows, CONTEXT_WIDTH)."""
    sound: Floats
    """The mean features over each row, as (rows, FEATURE_COUNT)."""
    edge: Floats
    """The features at the start of each row, as (rows, FEATURE_COUNT). Those at its end are `edge[r + 1]`."""
    slope: Floats
    """The change in the features per frame at the start of each row, as (rows, FEATURE_COUNT)."""

    def __len__(self) -> int:
        return len(self.start)

    def columns(self) -> dict[str, Array]:
        return dict(vars(self))

    def rows(self, which: slice | Ints) -> "Units":
        return Units(**{name: column[which] for name, column in self.columns().items()})

    @staticmethod
    def joined(parts: Sequence["Units"]) -> "Units":
        names = [column.name for column in fields(Units)]
        return Units(**{name: np.concatenate([getattr(part, name) for part in parts]) for name in names})


@dataclass(frozen=True, eq=False)
class LabelledSpeech:
    """The labels, pitch marks and frame features of one recording, which are all that cutting it into units needs."""

    transcription: Transcription
    bounds: Ints
    """The sample at which each phone begins, followed by the end of the last."""
    marks: Ints
    frames: Floats
    excluded: Sequence[tuple[int, int]] = ()
    """Stretches, in samples, whose units the voice must not use."""

    @property
    def labelled_rows(self) -> slice:
        """The rows of this recording's units that come from its labels, without the pauses that `cut_units` adds."""
        first = 2 * (self.transcription.tokens[0].phone != SILENCE)
        return slice(first, first + 2 * len(self.transcription.tokens))


def cut_units(speech: LabelledSpeech, rate: int, phoneset: PhoneSet) -> Units:
    """Returns the half phones of one recording.

    The cuts fall at phone boundaries and centres, and are moved to a pitch mark where one is near. If the labels do not
    begin or end with a pause, one of no length is added there.
    """
    tokens = speech.transcription.tokens
    before, after = int(tokens[0].phone != SILENCE), int(tokens[-1].phone != SILENCE)
    padded = Transcription((PAUSE,) * before + tokens + (PAUSE,) * (after + 1), speech.transcription.words)
    phone_rows = describe(padded, phoneset)
    bounds = speech.bounds[np.clip(np.arange(-before, len(tokens) + after + 2), 0, len(tokens))].astype(np.int64)

    frames = np.array(speech.frames, np.float32)
    frames[:, LOG_F0] = log_f0_frames(speech.marks, rate, len(frames), float(np.exp(frames[0, LOG_F0])))
    is_stop = phoneset.of_kind("stop", "affricate")[phone_rows[:, Context.PHONE]]
    cuts: Ints = np.empty(2 * len(phone_rows), np.int64)
    _halve(bounds, is_stop, frames, rate / FRAMES_PER_S, cuts)
    cuts = _on_marks(cuts, speech.marks, rate)

    context = halves(phone_rows)
    context[-2:, Context.USABLE] = 0
    middles = (cuts[:-1] + cuts[1:]) // 2
    for start, end in speech.excluded:
        context[:-1][(middles >= start) & (middles < end), Context.USABLE] = 0
    sound, edge, slope = np.zeros((3, len(cuts), FEATURE_COUNT), np.float32)
    _measure(frames, cuts, rate / FRAMES_PER_S, sound, edge, slope)
    return Units(np.zeros(len(cuts), np.int32), cuts, context, sound, edge, slope)


def _on_marks(cuts: Ints, marks: Ints, rate: int) -> Ints:
    """Returns the cuts moved to nearby pitch marks, except where a move would take half or more of a unit."""
    snapped = nearest_marks(marks, cuts, round(_SNAP_S * rate))
    room_before, room_after = np.diff(cuts, prepend=cuts[0]), np.diff(cuts, append=cuts[-1])
    moved = snapped - cuts
    return np.where((2 * moved < room_after) & (-2 * moved < room_before), snapped, cuts)


@kernel
def _halve(bounds: Ints, is_stop: Bools, frames: Floats, hop: float, cuts: Ints) -> None:
    """Writes each phone's start and centre into `cuts`.

    The centre of a stop is the quietest frame in its middle half.
    """
    for phone in range(len(is_stop)):
        start, end = bounds[phone], bounds[phone + 1]
        centre, quietest = (start + end) // 2, np.inf
        if is_stop[phone]:
            quarter = (end - start) / 4
            for frame in range(int((start + quarter) / hop) + 1, min(int((end - quarter) / hop) + 1, len(frames))):
                if frames[frame, ENERGY] < quietest:
                    centre, quietest = int(frame * hop), frames[frame, ENERGY]
        cuts[2 * phone], cuts[2 * phone + 1] = start, centre


@kernel
def _measure(frames: Floats, cuts: Ints, hop: float, sound: Floats, edge: Floats, slope: Floats) -> None:
    last = len(frames) - 1
    for row in range(len(cuts)):
        first = min(int(cuts[row] / hop + 0.5), last)
        stop = min(max(int(cuts[min(row + 1, len(cuts) - 1)] / hop + 0.5), first), last) + 1
        for feature in range(frames.shape[1]):
            total = 0.0
            for frame in range(first, stop):
                total += frames[frame, feature]
            sound[row, feature] = total / (stop - first)
            edge[row, feature] = frames[first, feature]
            slope[row, feature] = (frames[min(first + 2, last), feature] - frames[max(first - 2, 0), feature]) / 4
