"""Whether a recording can be the speech of its text at all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.align.acoustics import Acoustics
from workbench.align.assessment import assess
from workbench.align.network import AlignmentFailed
from workbench.align.observations import ENERGY
from workbench.arrays import Floats
from workbench.dsp.framing import FRAMES_PER_S
from workbench.speech.phoneset import SILENCE, PhoneSet
from workbench.speech.reading import Word, phones_of
from workbench.speech.segmentation import Segmentation

NOT_SPEECH = "the recording does not sound like speech"
"""How every refusal begins that blames the sound and not the text."""
_MOST_PHONES_PER_S = 30.0
_LONGEST_PHONE_S = 0.5
_SPARE_S = 1.0
_LOUD_DB = -20.0
_STEADY_BLOCK = 10
_LEAST_MOVEMENT = 2.0
_FIT_MARGIN = 4.0
_DISTANCE_RATIO = 2.0


def check_sound(frames: Floats, words: Sequence[Word]) -> None:
    """Raises `AlignmentFailed` if nobody speaks that fast, that slowly or that steadily."""
    count = sum(len(phones_of(word.pronunciations[0])) for word in words)
    duration_s, loud_s = len(frames) / FRAMES_PER_S, np.count_nonzero(frames[:, ENERGY] > _LOUD_DB) / FRAMES_PER_S
    if count > _MOST_PHONES_PER_S * duration_s:
        raise AlignmentFailed(f"the transcript is far too long: {count:,} phones in {duration_s:.1f} s")
    if loud_s > _LONGEST_PHONE_S * count + _SPARE_S:
        raise AlignmentFailed(f"the transcript is far too short: {count:,} phones in {loud_s:.1f} s of sound")
    # Models from a small corpus would learn a tone as phones, so it has to be caught without them.
    if count > 3 and _is_steady(frames):
        raise AlignmentFailed(f"{NOT_SPEECH}: it is a steady tone or noise")


def _is_steady(frames: Floats) -> bool:
    cepstra = frames[frames[:, ENERGY] > _LOUD_DB, :ENERGY]
    count = len(cepstra) // _STEADY_BLOCK
    if count < 4:
        return False
    blocks = cepstra[: count * _STEADY_BLOCK].reshape(count, _STEADY_BLOCK, -1).mean(axis=1)
    return bool(np.quantile(np.linalg.norm(blocks - np.median(blocks, axis=0), axis=1), 0.75) < _LEAST_MOVEMENT)


@dataclass(frozen=True)
class Agreement:
    """`Assessment.fit` and `distance`, averaged over the time that is labelled as speech."""

    fit: float
    distance: float
    speech_s: float

    @staticmethod
    def of(acoustics: Acoustics, frames: Floats, labels: Segmentation, rate: int, phoneset: PhoneSet) -> "Agreement":
        found = assess(acoustics, frames, labels, rate, phoneset)
        seconds = np.diff(labels.bounds) * (np.array(labels.phones) != SILENCE) / rate
        shares = seconds / max(seconds.sum(), 1e-9)
        return Agreement(float(shares @ found.fit), float(shares @ found.distance), float(seconds.sum()))

    @staticmethod
    def typical(agreements: Sequence["Agreement"]) -> "Agreement":
        return Agreement(*np.median([(each.fit, each.distance, each.speech_s) for each in agreements], axis=0).tolist())

    def check(self, typical: "Agreement", judges_text: bool = True) -> None:
        """Raises `AlignmentFailed` for a sound that is grossly unlike the speaker or, if `judges_text`, its text."""
        doubt = 1 + 1 / np.sqrt(max(self.speech_s, 0.1))
        if self.distance > _DISTANCE_RATIO * max(typical.distance, 1.0) * doubt:
            raise AlignmentFailed(f"{NOT_SPEECH} by this speaker")
        if judges_text and self.fit < min(typical.fit, 2.0) - _FIT_MARGIN * doubt:
            raise AlignmentFailed("the recording does not sound like its transcript")
