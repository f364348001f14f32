"""How much smoothing changed the sound, as curves over time. It knows no widget."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.engine.waveform.smoothing import Changes, Curve
from workbench.engine.waveform.synthesis import Synthesis


@dataclass(frozen=True)
class Quantity:
    """One of the things that smoothing changes."""

    name: str
    short_name: str
    unit: str
    full_scale: float
    """The change that fills its strip. It is fixed, so that sentences and presets can be compared by eye."""
    curve: Callable[[Changes], Curve]


QUANTITIES = (
    Quantity("spectrum", "spec.", "dB", 6.0, lambda changes: changes.spectrum_db),
    Quantity("energy", "energy", "dB", 4.0, lambda changes: changes.energy_db),
    Quantity("F0", "F0", "st", 1.5, lambda changes: changes.semitones),
)


class SmoothingCurves:
    """The size of the change in each of the `QUANTITIES`, along some sentences that are laid end to end."""

    def __init__(self, sentences: Sequence[Synthesis]) -> None:
        self._curves = [_over_time(sentences, quantity) for quantity in QUANTITIES]
        self.shows_change = any(sizes.any() for _, sizes in self._curves)

    def largest(self, edges_s: Floats) -> Floats:
        """Returns the largest change between each two neighbouring times, with the shape (quantities, times - 1)."""
        rows = []
        for times_s, sizes in self._curves:
            at_edges = np.interp(edges_s, times_s, sizes)
            row = np.maximum(at_edges[:-1], at_edges[1:])
            within = slice(*np.searchsorted(times_s, edges_s[[0, -1]], side="right"))
            np.maximum.at(row, np.searchsorted(edges_s, times_s[within]) - 1, sizes[within])
            rows.append(row)
        return np.array(rows)

    def figures(self, time_s: float, reach_s: float) -> str:
        """Returns, in words, the largest changes within `reach_s` of a time."""
        sizes = self.largest(np.array([time_s - reach_s, time_s + reach_s]))[:, 0]
        return ", ".join(f"{each.name} {size:.1f} {each.unit}" for each, size in zip(QUANTITIES, sizes, strict=True))


def _over_time(sentences: Sequence[Synthesis], quantity: Quantity) -> tuple[Floats, Floats]:
    """Returns times and the size of the change at each. It is zero at both ends of every sentence."""
    times_s, sizes, start_s = [], [], 0.0
    for sentence in sentences:
        curve = quantity.curve(sentence.changes)
        samples = np.interp(curve.rows, np.arange(len(sentence.bounds)), sentence.bounds)
        times_s.append(start_s + np.concatenate(([0], samples / sentence.rate, [sentence.duration_s])))
        sizes.append(np.pad(np.abs(curve.values), 1))
        start_s += sentence.duration_s
    return np.concatenate(times_s), np.concatenate(sizes)
