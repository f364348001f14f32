"""Finds where the speech in a recording begins and ends, with its weak consonants and without the clicks of keys.

The search starts from the vowels, which nothing else resembles, and works outwards over whatever rises above the room's
noise in any band of frequencies. The burst of a stop looks much like a click, so it is told by its place: it follows
the silence of a closure, and it does not fall on the press of a key.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workbench.arrays import Bools, Floats
from workbench.dsp.cepstra import speech_level_db
from workbench.dsp.framing import ANALYSIS_RATE, FRAMES_PER_S, frame_count, resample

_WINDOW = 160
_BAND_EDGES = np.array([1, 5, 12, 25, 45, 79])
"""The first bin of each band, and the end of the last. Bins are 100 Hz apart."""
_ABOVE_NOISE_DB = np.array([11.0, 9.0, 7.5, 6.5, 5.5])
"""Noise swings further in a narrow band than in a wide one."""
_FAINTEST_DB = np.array([-39.0, -42.0, -48.0, -50.0, -50.0])
"""Relative to the speech. The echo of a room lingers in the low bands, and weak consonants lie in the high ones."""
_VOWEL_DB, _VOWEL_ABOVE_NOISE_DB = -20.0, 8.0
# The rest are numbers of frames, which are 5 ms apart.
_SHORTEST_VOWEL = 8
_CLOSURE, _LONGEST_CLOSURE, _HAIRLINE = 26, 36, 5
_LONGEST_CONSONANTS = 100
_BEFORE_KEY, _AFTER_KEY = 12, 40
"""A key is heard a little before it is reported, and again when it is let go."""
_MARGIN_BEFORE, _MARGIN_AFTER, _GUARD = 30, 26, 2
"""Speech begins sharply but fades out, so less is added at its end."""
_RING = 12

Run = tuple[int, int]


@dataclass(frozen=True)
class Endpoints:
    """Places are numbers of frames."""

    first: int
    stop: int
    """The speech lies from `first` up to `stop`."""
    kept: Run
    """The speech with 130 to 150 ms of silence around it, or less where a click or the recording's end is nearer."""
    noise_db: float
    """The room's noise above 100 Hz, relative to the speech."""
    edges_db: tuple[float, float]
    """How loud the first and last moments are relative to the speech, or -inf where they are no part of it."""
    has_click: bool
    """Whether a key that can be heard was pressed during the speech, where no trimming can remove it."""


def find_endpoints(
    samples: Floats, rate: int, f0_hz: Floats, keys_s: Sequence[float] = (), may_end_in_stop: bool = True
) -> Endpoints | None:
    """Returns where the speech is, or None if there is none.

    `f0_hz` comes from `track_pitch`. `keys_s` are the times at which keys were pressed, as far as they are known.
    """
    power = _band_powers(samples, rate)
    total_db = _db(power.sum(axis=1))
    noise = _noise(power)
    noise_db = float(_db(noise.sum()))
    is_voiced = (f0_hz > 0) & (total_db > noise_db + _VOWEL_ABOVE_NOISE_DB)
    voiced = [(a, b) for a, b in _runs(is_voiced) if b - a >= _SHORTEST_VOWEL and not _is_knock(total_db[a:b])]
    if not voiced:
        return None
    level_db = speech_level_db(np.concatenate([total_db[a:b] for a, b in voiced]))
    vowels = [(a, b) for a, b in voiced if total_db[a:b].max() > level_db + _VOWEL_DB]
    limits_db = np.maximum(_db(noise) + _ABOVE_NOISE_DB, level_db + _FAINTEST_DB)
    is_sound = (_db(_smoothed(power, 3)) > limits_db).any(axis=1)
    for a, b in vowels:
        is_sound[a:b] = True
    high_db = _db(np.maximum(power - noise, 0)[:, 1:].sum(axis=1)) - level_db
    keys = [key for key_s in keys_s if 0 <= (key := round(key_s * FRAMES_PER_S)) < len(power)]
    if any(not is_sound[max(key - _BEFORE_KEY, 0) : key + _AFTER_KEY].any() for key in keys):
        # These keys are silent, so a sound that falls on one is speech.
        keys = []
    for key in keys:
        # A click that falls in the echo of the last word is parted from it.
        if key - _BEFORE_KEY > vowels[-1][1] and (onset := _knock_near(high_db, key)):
            is_sound[onset - 1] = False
    sounds = _Sounds(_runs(is_sound), high_db, keys)
    first, stop = sounds.start_before(vowels[0][0]), sounds.end_after(vowels[-1][1], may_end_in_stop)
    clicks = [run for run in sounds.runs if (run[1] <= first or run[0] >= stop) and sounds.is_obtrusive(run)]
    kept = (
        min(max([first - _MARGIN_BEFORE, 0, *(b + _GUARD for _, b in clicks if b <= first)]), first),
        max(min([stop + _MARGIN_AFTER, len(power), *(a - _GUARD for a, _ in clicks if a >= stop)]), stop),
    )
    edges_db = (
        float(total_db[:4].max()) - level_db if first <= _GUARD else -np.inf,
        float(total_db[-4:].max()) - level_db if stop >= len(power) - _GUARD else -np.inf,
    )
    are_keys_heard = any(sounds.is_at_key(run) and sounds.peak_db(run) > -30 for run in clicks)
    # A click in the place of a final burst cannot be told from it.
    last = max(stop, vowels[-1][1] + _CLOSURE * may_end_in_stop)
    has_click = are_keys_heard and any(first < key < last for key in keys)
    return Endpoints(first, stop, kept, noise_db - level_db, edges_db, has_click)


@dataclass(frozen=True, eq=False)
class _Sounds:
    """The stretches that rise above the noise."""

    runs: list[Run]
    high_db: Floats
    """Each frame's power above 500 Hz, relative to the speech."""
    keys: list[int]

    def start_before(self, vowel: int) -> int:
        """Returns where the consonants before the first vowel begin. Only a fricative can stand before a closure."""
        *earlier, (first, _) = (run for run in self.runs if run[0] <= vowel)
        for run in reversed(earlier):
            is_fricative = run[1] - run[0] >= 8 and not _is_knock(self.high_db[slice(*run)])
            reach = _CLOSURE if is_fricative and self.peak_db(run) > -32 else _HAIRLINE
            if first - run[1] > reach or (self.is_at_key(run) and not is_fricative):
                break
            first = run[0]
        return max(first, vowel - _LONGEST_CONSONANTS)

    def end_after(self, vowel_end: int, may_end_in_stop: bool) -> int:
        """Returns where the consonants after the last vowel end."""
        (_, stop), *later = (run for run in self.runs if run[1] >= vowel_end)
        for run in later:
            is_knock = _is_knock(self.high_db[slice(*run)]) or run[1] - run[0] < 8
            reach = _LONGEST_CLOSURE if may_end_in_stop else _HAIRLINE if is_knock else _CLOSURE
            if run[0] - stop > reach or (is_knock and self.is_at_key(run)):
                break
            if self.is_obtrusive(run) or run[0] - stop <= _HAIRLINE:
                stop = run[1]
        return min(stop, vowel_end + _LONGEST_CONSONANTS)

    def peak_db(self, run: Run) -> float:
        return float(self.high_db[slice(*run)].max())

    def is_obtrusive(self, run: Run) -> bool:
        """Says whether a sound is more than a flicker of the noise."""
        return self.peak_db(run) > -42 or (run[1] - run[0] >= 6 and self.peak_db(run) > -50)

    def is_at_key(self, run: Run) -> bool:
        return any(key - _BEFORE_KEY <= run[0] <= key + _AFTER_KEY for key in self.keys)


def _is_knock(levels_db: Floats) -> bool:
    """Says whether a sound has most of its energy in 20 ms near its start and then dies away."""
    power = 10 ** (levels_db / 10)
    peak = int(power.argmax())
    return bool(peak <= 5 and power[: peak + 3].sum() > 0.8 * power.sum())


def _knock_near(levels_db: Floats, key: int) -> int | None:
    """Returns the frame at which a sudden, short sound begins near the press of a key, if one does."""
    near = np.arange(key - _BEFORE_KEY, min(key + _GUARD, len(levels_db) - 2))
    peak = int(near[levels_db[near].argmax()])
    is_sudden = peak > 6 and levels_db[peak] > levels_db[peak - 6 : peak - 2].max() + 10
    return peak - 2 if is_sudden and _is_knock(levels_db[peak - 2 : peak + _RING]) else None


def _band_powers(samples: Floats, rate: int) -> Floats:
    """Returns (frames, bands). The window is only 10 ms long, so that a click stays apart from the speech near it."""
    from scipy.fft import rfft

    hop = ANALYSIS_RATE // FRAMES_PER_S
    signal = resample(samples - samples.mean(), rate, ANALYSIS_RATE)
    signal = np.pad(signal, (_WINDOW // 2, _WINDOW), mode="reflect")
    frames = sliding_window_view(signal, _WINDOW)[::hop][: frame_count(len(samples), rate)]
    spectra = np.abs(rfft((frames - frames.mean(axis=1, keepdims=True)) * np.hanning(_WINDOW).astype(np.float32))) ** 2
    return np.asarray(np.add.reduceat(spectra, _BAND_EDGES, axis=1)[:, :-1], np.float64)


def _noise(power: Floats) -> Floats:
    """Returns each band's mean power in the quietest tenth of a second or so. Digital silence is passed over."""
    sounding = power[power.sum(axis=1) > 1e-9]
    if len(sounding) < 20:
        return np.full(power.shape[1], 1e-12)
    return np.asarray(1.25 * np.quantile(_smoothed(sounding, 13), 0.04, axis=0))


def _smoothed(power: Floats, width: int) -> Floats:
    padded = np.pad(power, ((width // 2, width // 2), (0, 0)), mode="edge")
    return np.asarray(sliding_window_view(padded, width, axis=0).mean(axis=2))


def _db(power: Floats) -> Floats:
    return np.asarray(10 * np.log10(power + 1e-14))


def _runs(flags: Bools) -> list[Run]:
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(changes[::2], changes[1::2], strict=True))
