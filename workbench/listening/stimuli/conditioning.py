"""Takes out what would tell systems apart but is no part of their speech: level, sample rate and silence."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np
import soxr

from workbench.arrays import Floats
from workbench.dsp.loudness import loudness_lufs
from workbench.formats.sound.audio_file import Sound

Key = TypeVar("Key")

TARGET_LUFS = -23.0
_HIGHEST_PEAK = 0.89
_FRAME_S, _MARGIN_S, _FADE_S, _SILENCE_S = 0.01, 0.08, 0.02, 0.2
_ANCHOR_ORDER = 10


def conditioned(sound: Sound, rate: int) -> Floats:
    """At `rate`, with the same silence before and after the speech as any other stimulus."""
    samples = sound.samples if sound.rate == rate else soxr.resample(sound.samples, sound.rate, rate, "VHQ")
    samples = (samples - samples.mean()).astype(np.float32)
    start, end = _speech_span(samples, rate)
    margin, silence = round(_MARGIN_S * rate), round(_SILENCE_S * rate)
    before, after = min(margin, start), min(margin, len(samples) - end)
    kept = samples[start - before : end + after]
    fade = np.linspace(0, 1, min(round(_FADE_S * rate), len(kept)), dtype=np.float32)
    kept[: len(fade)] *= fade
    kept[len(kept) - len(fade) :] *= fade[::-1]
    return np.pad(kept, (silence - before, silence - after))


def low_passed(samples: Floats, rate: int, cut_off_hz: float) -> Floats:
    from scipy.signal import ellip, sosfilt

    sections = ellip(_ANCHOR_ORDER, 0.1, 70, cut_off_hz, fs=rate, output="sos")
    return np.asarray(sosfilt(sections, samples), np.float32)


def match_loudness(audio: Mapping[Key, Floats], rate: int) -> None:
    """In place, and none may be silent. If one would clip at the target, all are made quieter alike."""
    gains = {key: 10 ** ((TARGET_LUFS - loudness_lufs(samples, rate)) / 20) for key, samples in audio.items()}
    peak = max(gains[key] * float(np.abs(samples).max()) for key, samples in audio.items())
    for key, samples in audio.items():
        samples *= np.float32(gains[key] * min(1.0, _HIGHEST_PEAK / peak))


def _speech_span(samples: Floats, rate: int) -> tuple[int, int]:
    size = round(_FRAME_S * rate)
    frames = np.pad(samples, (0, -len(samples) % size)).reshape(-1, size)
    levels_db = 10 * np.log10(np.mean(frames**2, axis=1) + 1e-12)
    loudest_db, floor_db = levels_db.max(), np.percentile(levels_db, 5)
    active = np.flatnonzero(levels_db >= np.clip(floor_db + 8, loudest_db - 45, loudest_db - 30))
    return int(active[0]) * size, min((int(active[-1]) + 1) * size, len(samples))
