"""Measures everything in one recording that does not depend on its labels."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.condition.offset import without_offset
from workbench.dsp.framing import resample
from workbench.dsp.pitch.marks import find_marks
from workbench.dsp.pitch.tracking import PitchRange, track_pitch
from workbench.engine.units.features import measure_frames
from workbench.errors import WorkbenchError
from workbench.formats.sound.audio_file import Sound
from workbench.formats.sound.wav_file import to_pcm16
from workbench.project.store.catalogue import Catalogue

VERSION = 1
"""Raise this when analysis gives other results: every cache is then made again."""
_SHORTEST_S = 0.05
_SILENT_DB = -65.0


@dataclass(frozen=True)
class AnalysisSettings:
    rate: int
    pitch_range: PitchRange

    @staticmethod
    def stored_in(catalogue: Catalogue) -> "AnalysisSettings | None":
        rate = catalogue.setting("rate")
        return AnalysisSettings(rate, PitchRange(*catalogue.setting("pitch_range"))) if rate else None

    @property
    def key(self) -> str:
        """A name for these settings and this version of the analysis, which the cache's folder carries."""
        return f"{VERSION}-{self.rate}-{self.pitch_range.low_hz:.0f}-{self.pitch_range.high_hz:.0f}"


@dataclass(frozen=True, eq=False)
class Analysis:
    audio: Ints
    """The 16-bit samples, at the project's sample rate."""
    frames: Floats
    marks: Ints
    level_db: float
    polarity: int


def analyse(sound: Sound, settings: AnalysisSettings) -> Analysis:
    """Resamples a recording, and returns it with its frames of features, its pitch marks, its level and polarity.

    Any DC offset is removed first. A recording that is silent or shorter than 50 ms raises `WorkbenchError`.
    """
    if sound.duration_s < _SHORTEST_S:
        raise WorkbenchError(
            "the recording is empty" if not len(sound.samples) else "the recording is too short to use"
        )
    rate, limits = settings.rate, settings.pitch_range
    samples = resample(without_offset(sound.samples, sound.rate), sound.rate, rate)
    f0_hz = track_pitch(samples, rate, limits)
    frames = measure_frames(samples, rate, f0_hz, float(np.sqrt(limits.low_hz * limits.high_hz)))
    if frames.level_db < _SILENT_DB:
        raise WorkbenchError("the recording is silent")
    marks = find_marks(samples, rate, f0_hz)
    return Analysis(to_pcm16(samples), frames.features, marks.samples, frames.level_db, marks.polarity)
