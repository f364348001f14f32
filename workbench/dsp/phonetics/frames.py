"""Cuts the frames that the measurements in this package are made on."""

import numpy as np

from workbench.arrays import Array, Floats, Ints

_REFERENCE = 2e-5 * 32768
"""Full scale is taken to be 1 pascal, and 0 dB to be 20 micropascals, as is usual for uncalibrated recordings."""


def frames_around(audio: Array, centres: Ints, length: int) -> Floats:
    """Returns (centres, length) of 16-bit audio in units of the 0 dB pressure, each frame less its mean.

    There is silence beyond both ends of the audio.
    """
    places = np.asarray(centres, np.int64)[:, None] + (np.arange(length) - length // 2)
    frames = np.asarray(audio).take(places, mode="clip") / _REFERENCE
    frames[(places < 0) | (places >= len(audio))] = 0
    return np.asarray(frames - frames.mean(axis=1, keepdims=True))


def decibels(power: Floats) -> Floats:
    """Returns powers in dB. Digital silence reads -100 dB."""
    return np.asarray(10 * np.log10(np.maximum(power, 1e-10)))


def amplitude_db(amplitude: float) -> float:
    """Returns the level of a 16-bit amplitude."""
    return float(20 * np.log10(amplitude / _REFERENCE))
