"""Target sub-costs: how far a candidate is from what is wanted. Each is scaled so that 1 is plainly wrong."""

import numpy as np

from workbench.arrays import Floats
from workbench.engine.costs.registry import Registry
from workbench.engine.costs.target_terms import TargetPairs
from workbench.engine.units.context import COUNT_LIMIT, Context, Place
from workbench.engine.units.features import CEPSTRA, ENERGY, FEATURE_COUNT, LOG_F0, SEMITONES_PER_LOG
from workbench.speech.reading import Break
from workbench.speech.transcription import UNKNOWN_STRESS

TARGET_COSTS: Registry[TargetPairs, Floats] = Registry()
SEMITONES_PER_COST = 4.0


def _unlike(size: int, unknown: int) -> Floats:
    """1 for different values, unless either is unknown."""
    table = 1 - np.eye(size, dtype=np.float32)
    table[unknown] = table[:, unknown] = 0
    return table


def _nearness_gap() -> Floats:
    """For counts of syllables from a phrase's edge, where only the first few differ much."""
    nearness = 0.35 ** np.arange(COUNT_LIMIT + 1, dtype=np.float32)
    return np.abs(nearness[:, None] - nearness)


_STRESS = _unlike(4, UNKNOWN_STRESS) * np.array([1, 1, 0.5, 0], np.float32)
_STRESS[2] /= 2
_PLACE = _unlike(len(Place), Place.UNKNOWN)
_WORD = _unlike(256, 0)
_EDGE = _nearness_gap()
_IS_QUESTION = np.arange(len(Break)) == Break.QUESTION
_ENDING = _unlike(len(Break), Break.NONE) * np.where(_IS_QUESTION | _IS_QUESTION[:, None], 1, 0.4).astype(np.float32)
_FUNCTION = _unlike(3, 2)
_AS_STORED = np.tile(np.linspace(0, 1, 256, dtype=np.float32), (256, 1))


def _either_side(pairs: TargetPairs, left: Context, right: Context, on_left: Floats, on_right: Floats) -> Floats:
    distances = pairs.voice.phoneset.distances
    return pairs.lookup(left, distances, on_left, plus=pairs.lookup(right, distances, on_right))


def _is_second_half(pairs: TargetPairs) -> Floats:
    return pairs.wanted(Context.HALF).astype(np.float32)


@TARGET_COSTS.add("Adjacent phone", "How unlike the wanted one the phone is that touches this half in its recording.")
def adjacent_phone(pairs: TargetPairs) -> Floats:
    second = _is_second_half(pairs)
    return _either_side(pairs, Context.LEFT, Context.RIGHT, 1 - second, second)


@TARGET_COSTS.add("Opposite phone", "The same for the phone beyond the other half.")
def opposite_phone(pairs: TargetPairs) -> Floats:
    second = _is_second_half(pairs)
    return _either_side(pairs, Context.LEFT, Context.RIGHT, second * pairs.spoken, (1 - second) * pairs.spoken)


@TARGET_COSTS.add("Distant phone", "The same for the phone after the adjacent one.")
def distant_phone(pairs: TargetPairs) -> Floats:
    second = _is_second_half(pairs)
    return _either_side(pairs, Context.FAR_LEFT, Context.FAR_RIGHT, 1 - second, second)


@TARGET_COSTS.add("Stress", "A different stress, or in Japanese a different pitch accent. It counts most in vowels.")
def stress(pairs: TargetPairs) -> Floats:
    is_nucleus = pairs.voice.phoneset.nuclei[pairs.wanted(Context.PHONE)]
    return pairs.lookup(Context.STRESS, _STRESS, 0.4 + 0.6 * is_nucleus)


@TARGET_COSTS.add("Place in syllable", "Whether the phone begins or ends its syllable.")
def syllable_position(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.IN_SYLLABLE, _PLACE)


@TARGET_COSTS.add("Place in word", "Whether the phone begins or ends its word.")
def word_position(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.IN_WORD, _PLACE)


@TARGET_COSTS.add("Place in phrase", "Nearness to a pause, and whether a comma, full stop or question ends the phrase.")
def phrase_position(pairs: TargetPairs) -> Floats:
    near_end = (pairs.wanted(Context.TO_PHRASE_END) <= 1) & pairs.spoken
    costs = pairs.lookup(Context.FROM_PHRASE_START, _EDGE, 0.3, plus=pairs.lookup(Context.TO_PHRASE_END, _EDGE))
    return pairs.lookup(Context.ENDING, _ENDING, near_end, plus=costs)


@TARGET_COSTS.add("Word class", "The candidate is from a function word and the target not, or the other way round.")
def word_class(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.FUNCTION_WORD, _FUNCTION)


@TARGET_COSTS.add("Other word", "The candidate comes from a different word.")
def word(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.WORD_HASH, _WORD)


@TARGET_COSTS.add("Duration", "The gap from the target in log duration. Pauses are cut to length, so they are free.")
def duration(pairs: TargetPairs) -> Floats:
    return pairs.log_duration_gap(pairs.spoken & (not pairs.targets.are_frames))


@TARGET_COSTS.add("F0", "The gap from the target F0 in voiced phones, where 1 is four semitones.")
def f0(pairs: TargetPairs) -> Floats:
    voiced = pairs.voice.phoneset.voiced[pairs.wanted(Context.PHONE)] | pairs.targets.are_frames
    return pairs.gap(LOG_F0, voiced * (SEMITONES_PER_LOG / SEMITONES_PER_COST))


@TARGET_COSTS.add("Energy", "The gap from the target loudness, where 1 is 12 dB.")
def energy(pairs: TargetPairs) -> Floats:
    return pairs.gap(ENERGY, 1 / 12)


@TARGET_COSTS.add("Spectrum", "The distance from the spectrum expected of this phone in this context: its typicality.")
def spectrum(pairs: TargetPairs) -> Floats:
    weights = np.zeros(FEATURE_COUNT, np.float32)
    weights[CEPSTRA] = pairs.voice.models.cepstral_weights
    return pairs.distance(weights)


@TARGET_COSTS.add("Doubt", "How much the corpus checks distrust the candidate's label or pitch marks.")
def doubt(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.DOUBT, _AS_STORED)


@TARGET_COSTS.add("Vagueness", "How easily the phone models take the candidate for another phone.")
def vagueness(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.VAGUENESS, _AS_STORED, pairs.spoken)


@TARGET_COSTS.add("Other phone", "For frames, which may come from any phone: how unlike the wanted one that is.")
def phone(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.PHONE, pairs.voice.phoneset.distances)
