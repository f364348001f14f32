"""Trains phone models from recordings and their words alone, by aligning and estimating in turn."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from workbench.align.acoustics import Acoustics, Gaussians
from workbench.align.forced import follow
from workbench.align.network import AlignmentFailed, Network
from workbench.align.observations import ENERGY, FLOOR_DB, TILT, WIDTH
from workbench.align.states import ONSET
from workbench.align.training import Detail, Labelled, estimate
from workbench.arrays import Floats
from workbench.progress import Progress, in_parallel, silent
from workbench.speech.phoneset import Phone, PhoneSet

_ROUGH = Detail(dimensions=8, steady=True, contexts=False, mean_prior=100.0, variance_prior=1e4)
_MIDDLING = Detail(dimensions=16, steady=True, contexts=False, mean_prior=30.0, variance_prior=300.0)
_FINE = Detail(contexts=False)
_FULL = Detail()
_SCHEDULE = (_ROUGH, _MIDDLING, _MIDDLING, _MIDDLING, _FINE, _FULL, _FULL)
_EARLY_FRAMES = 100_000
_CLOSURE = (0.55, 0.25, 0.28, 0.3)


@dataclass(frozen=True, eq=False)
class Transcribed:
    frames: Floats
    network: Network


def train_from_text(
    examples: Sequence[Transcribed], labelled: Sequence[Labelled], phoneset: PhoneSet, progress: Progress = silent
) -> Acoustics:
    """Recordings that are `labelled` already join in every round as they are."""
    acoustics = first_guess([example.frames for example in examples], phoneset)
    step = max(sum(len(example.frames) for example in examples) // _EARLY_FRAMES, 1)
    for done, detail in enumerate(_SCHEDULE):
        progress("Learning the speaker's phones", done, len(_SCHEDULE))
        chosen = (examples[done % step :: step] or examples) if detail.steady else examples
        aligned = [each for each in in_parallel(partial(_aligned, acoustics, phoneset), chosen, "", silent) if each]
        if done == len(_SCHEDULE) - 1:
            aligned = [_advanced(each) for each in aligned]
        if aligned or labelled:
            acoustics = estimate([*labelled, *aligned], phoneset, detail)
    progress("Learning the speaker's phones", len(_SCHEDULE), len(_SCHEDULE))
    return acoustics


def _advanced(example: Labelled) -> Labelled:
    """Boundaries one frame earlier. Self-taught models settle late, as each sound dies away into the next."""
    edges = example.edges.copy()
    edges[1:-1] -= 1
    return replace(example, edges=edges)


def _aligned(acoustics: Acoustics, phoneset: PhoneSet, example: Transcribed) -> Labelled | None:
    try:
        return Labelled(example.frames, *follow(acoustics, example.frames, example.network, phoneset))
    except AlignmentFailed:
        return None


def first_guess(recordings: Sequence[Floats], phoneset: PhoneSet) -> Acoustics:
    """Models that know only what holds for any speaker: vowels are loud, closures quiet and fricatives bright."""
    frames = np.concatenate([each[::4] for each in recordings])
    energy, tilt = np.maximum(frames[:, ENERGY], FLOOR_DB), frames[:, TILT]
    quiet_db = min(float(np.quantile(energy, 0.05)), -25.0)
    dull = float(np.median(tilt[energy >= np.quantile(energy, 0.7)]))
    bright = min(float(np.quantile(tilt, 0.03)), dull - 1)
    projection = np.zeros((WIDTH, 2), np.float32)
    projection[ENERGY, 0] = projection[TILT, 1] = 1
    guesses = np.array([_guess(phone) for phone in phoneset.phones]).repeat(3, axis=0)
    guesses[3 * np.flatnonzero(phoneset.of_kind("stop", "affricate") & ~phoneset.voiced) + ONSET] = _CLOSURE
    scale = np.array([max(quiet_db, -45.0), bright - dull])
    plain = Gaussians.of(guesses[:, :2] * scale + [0, dull], np.square(guesses[:, 2:] * scale))
    levels = np.array([[level, (bright + dull) / 2] for level in (FLOOR_DB, quiet_db, scale[0] + 5)])
    pauses = Gaussians.of(levels, np.tile(np.square([0.14, 0.3] * scale), (len(levels), 1)))
    shift_rows = np.zeros((3 * len(phoneset), len(phoneset) + 1), np.int32)
    return Acoustics(projection, plain, pauses, np.zeros((1, 2), np.float32), shift_rows)


def _guess(phone: Phone) -> tuple[float, float, float, float]:
    """Quietness and brightness, from 0 in a vowel to 1 at the extreme, and the deviation of each."""
    if phone.kind in ("silence", "geminate"):
        return 0.85, 0.5, 0.25, 0.4
    if phone.kind == "stop":
        return (0.4, 0.2, 0.25, 0.3) if phone.voiced else (0.6, 0.5, 0.25, 0.3)
    if phone.kind in ("fricative", "affricate"):
        if phone.place in ("alveolar", "postalveolar", "palatal"):
            return (0.35, 0.7, 0.2, 0.35) if phone.voiced else (0.4, 0.9, 0.2, 0.3)
        return (0.35, 0.25, 0.22, 0.3) if phone.voiced else (0.55, 0.5, 0.22, 0.3)
    if phone.kind == "unknown" or not phone.voiced:
        return 0.35, 0.4, 0.35, 0.45
    return (0.03, 0.03, 0.15, 0.2) if phone.kind == "vowel" else (0.12, 0.0, 0.15, 0.2)
