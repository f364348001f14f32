"""Frames of a made-up speaker, whose true boundaries are known."""

import numpy as np

from workbench.formats.phoneset_file import builtin_phoneset
from workbench.speech.reading import Syllable, Word
from workbench.speech.segmentation import Segmentation

RATE, HOP = 16000, 80
PHONESET = builtin_phoneset("en")
ENERGY_AND_TILT = {"pau": (-50, 4), "aa": (0, 10), "iy": (-2, 9), "uw": (-3, 11), "s": (-16, -8), "m": (-7, 11)}
ENERGY_AND_TILT |= {"t": (-28, 0)}
SPECTRA = dict(zip(ENERGY_AND_TILT, np.random.default_rng(0).normal(0, 1.5, (7, 16)), strict=True))


def word(*variants):
    return Word(variants[0], tuple((Syllable(tuple(variant.split())),) for variant in variants))


def speak(phones, rng):
    lengths = rng.integers(14, 26, len(phones))
    means = np.array([SPECTRA[phone] for phone in phones])
    means[:, [14, 0]] = [ENERGY_AND_TILT[phone] for phone in phones]
    frames = means.repeat(lengths, axis=0) + rng.normal(0, 0.7, (lengths.sum(), 16))
    bounds = (0, *(np.cumsum(lengths) * HOP - HOP // 2).tolist())
    return frames.astype(np.float32), Segmentation(bounds, tuple(phones))


def sentence(rng, length=6):
    texts = [f"{rng.choice(['s', 'm', 't'])} {rng.choice(['aa', 'iy', 'uw'])}" for _ in range(length)]
    return *speak(["pau", *" ".join(texts).split(), "pau"], rng), [word(text) for text in texts]
