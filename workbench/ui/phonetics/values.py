"""The values at the cursor, as a line to read and as a row for a spreadsheet."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.phonetics.formants import FormantSettings, formants_at
from workbench.dsp.phonetics.intensity import intensity_db
from workbench.dsp.pitch.marks_f0 import implied_f0
from workbench.project.recordings.utterance import Utterance

_MOST_MOMENTS = 60
HEADINGS = "utterance\tphone\tstart_s\tend_s\tcursor_hz\tf0_hz\tf1_hz\tf2_hz\tf3_hz\tintensity_db"
_FORMULA_SIGNS = ("=", "+", "-", "@", '"')


@dataclass(frozen=True)
class Values:
    """What has no value, such as F0 where the sound is unvoiced, is NaN."""

    utterance: str
    phone: str
    start_s: float
    end_s: float
    cursor_hz: float
    f0_hz: float
    formants_hz: tuple[float, ...]
    intensity_db: float

    def line(self) -> str:
        """Returns the measurements, without the time."""
        named = [f"F{number} {_figure(hz) or '–'}" for number, hz in enumerate((self.f0_hz, *self.formants_hz))]
        parts = [
            "  ".join(named) + " Hz",
            f"{self.intensity_db:.1f} dB" if self.intensity_db > 0 else "silence",
            f"cursor {self.cursor_hz:.0f} Hz" if math.isfinite(self.cursor_hz) else "",
        ]
        return "  ·  ".join(filter(None, parts))

    def row(self) -> str:
        """Returns the columns of `HEADINGS` between tabs."""
        names = (" ".join(name.split()) for name in (self.utterance, self.phone))
        texts = ("'" + name if name.startswith(_FORMULA_SIGNS) else name for name in names)
        frequencies = map(_figure, (self.cursor_hz, self.f0_hz, *self.formants_hz))
        return "\t".join([*texts, f"{self.start_s:.4f}", f"{self.end_s:.4f}", *frequencies, f"{self.intensity_db:.1f}"])


def values_at(
    utterance: Utterance, start: int, end: int, settings: FormantSettings, cursor_hz: float = math.nan
) -> Values:
    """Returns the values at a sample, or over a stretch the median F0 and formants and the mean intensity.

    A stretch is measured every 5 ms, or at 60 evenly spread moments if it is longer than they would cover.
    """
    audio, rate, marks = utterance.analysis.audio, utterance.rate, utterance.marks
    count = min((end - start) * FRAMES_PER_S // rate + 1, _MOST_MOMENTS)
    centres = (start + (np.arange(count) + 0.5) * (end - start) / count).astype(np.int64)
    formants_hz = formants_at(audio, rate, centres, settings)[0]
    # Marks on each side are included, since whether a gap is a period may depend on its neighbours.
    first, stop = np.searchsorted(marks, (start, end))
    near = marks[max(first - 4, 0) : stop + 4]
    f0_hz = np.concatenate([[np.nan], implied_f0(near, rate)[1], [np.nan]])[np.searchsorted(near, centres, "right")]
    return Values(
        utterance.name,
        utterance.labels.phones[utterance.labels.index_at((start + end) // 2)],
        start / rate,
        end / rate,
        cursor_hz,
        _median(f0_hz),
        tuple(_median(track) for track in formants_hz.T[:3]),
        float(10 * np.log10(np.mean(10 ** (intensity_db(audio, rate, centres) / 10)))),
    )


def _median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else math.nan


def _figure(hz: float) -> str:
    return f"{hz:.0f}" if math.isfinite(hz) else ""
