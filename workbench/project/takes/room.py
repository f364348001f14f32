"""The check of the level and the room's noise that comes before recording."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.condition.background import measure_background
from workbench.dsp.condition.endpoints import find_endpoints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.pitch.tracking import track_pitch
from workbench.project.takes.checking.finding import Concern, Finding
from workbench.project.takes.checking.sound import check_background, check_level, peak_db

_SHORTEST_S = 0.5
_NEARLY_CLIPPED_DB = -2.0
_NARROW_HZ = 5000.0


@dataclass(frozen=True)
class RoomCheck:
    findings: tuple[Finding, ...]
    peak_db: float
    """The highest peak, relative to full scale."""
    signal_to_noise_db: float | None = None
    """How far the speech is above the noise, or None if nothing was said."""

    @property
    def is_good(self) -> bool:
        return not any(finding.refuses for finding in self.findings)

    @property
    def messages(self) -> tuple[str, ...]:
        """What to tell the user. There is always something."""
        if self.findings or self.signal_to_noise_db is None:
            return tuple(finding.message for finding in self.findings)
        return (
            f"The level and the room are good: the peaks reach {self.peak_db:.0f} dB, "
            f"and the noise is {self.signal_to_noise_db:.0f} dB below your voice.",
        )


def check_room(samples: Floats, rate: int) -> RoomCheck:
    """Judges a few seconds in which the user is silent for a moment and says a sentence, in either order."""
    samples = np.nan_to_num(np.asarray(samples, np.float32))
    is_long_enough = len(samples) >= _SHORTEST_S * rate
    if not (ends := find_endpoints(samples, rate, track_pitch(samples, rate)) if is_long_enough else None):
        return RoomCheck((nothing_said(samples),), peak_db(samples))
    speech = samples[ends.first * rate // FRAMES_PER_S : ends.stop * rate // FRAMES_PER_S]
    background = replace(measure_background(samples - samples.mean(), rate), noise_db=ends.noise_db)
    findings, peak = [*check_level(speech)], peak_db(speech)
    if not findings and peak > _NEARLY_CLIPPED_DB:
        message = "Nearly too loud: a livelier sentence would be distorted. Turn down the input level a little."
        findings.append(Finding(Concern.TOO_LOUD, message, False))
    findings += check_background(background)
    if np.mean(samples == 0) > 0.15 and np.mean(speech == 0) < np.mean(samples == 0):
        message = "The pauses are perfectly silent. If noise suppression is on, turn it off: it removes weak sounds."
        findings.append(Finding(Concern.PROCESSING, message, False))
    if background.bandwidth_hz < _NARROW_HZ:
        message = "The sound is as narrow as a telephone's, as with many wireless headsets. Use a wired microphone."
        findings.append(Finding(Concern.PROCESSING, message, False))
    return RoomCheck(tuple(findings), peak, -ends.noise_db)


def nothing_said(samples: Floats) -> Finding:
    """Returns the finding for a recording without speech, which tells a dead input from a silent room."""
    if len(samples) and np.ptp(samples) < 1e-4:
        message = "The microphone gives no sound at all. Check that it is not muted and that this program may use it."
    else:
        message = "No speech was heard. Check that the right microphone is chosen, and speak up close to it."
    return Finding(Concern.NOTHING_SAID, message)
