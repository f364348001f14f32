"""Target sub-costs, each of which measures one way in which a candidate differs from its target.

Each is scaled so that a cost of about 1 means plainly wrong. Those that compare contexts look the cost up in a table,
whose rows are the target's value and whose columns are the candidate's.
"""

import numpy as np

from workbench.arrays import Floats
from workbench.engine.costs.registry import Registry
from workbench.engine.costs.target_terms import TargetPairs
from workbench.engine.units.context import COUNT_LIMIT, LAST_RESORT, Context, Place
from workbench.engine.units.features import CEPSTRA, ENERGY, FEATURE_COUNT, LOG_F0, SEMITONES_PER_LOG
from workbench.speech.reading import MAX_TONE, Break
from workbench.speech.transcription import UNKNOWN_STRESS

TARGET_COSTS: Registry[TargetPairs, Floats] = Registry()
SEMITONES_PER_COST = 4.0


def _unlike(size: int, unknown: int) -> Floats:
    """Returns a table that is 1 for two different values, and 0 for equal ones or where either is `unknown`."""
    table = 1 - np.eye(size, dtype=np.float32)
    table[unknown] = table[:, unknown] = 0
    return table


def _nearness_gap() -> Floats:
    """Returns the table for two counts of syllables from a phrase's edge. Only the first few counts differ much."""
    nearness = 0.35 ** np.arange(COUNT_LIMIT + 1, dtype=np.float32)
    return np.abs(nearness[:, None] - nearness)


# Secondary stress, which is 2, is half as far from the other two levels as they are from each other.
_STRESS = _unlike(4, UNKNOWN_STRESS) * np.array([1, 1, 0.5, 0], np.float32)
_STRESS[2] /= 2
_TONE = _unlike(MAX_TONE + 1, 0)
_TONE[1:, 0] = 0.5
_PLACE = _unlike(len(Place), Place.UNKNOWN)
_WORD = _unlike(256, 0)
_EDGE = _nearness_gap()
_IS_QUESTION = np.arange(len(Break)) == Break.QUESTION
_ENDING = _unlike(len(Break), Break.NONE) * np.where(_IS_QUESTION | _IS_QUESTION[:, None], 1, 0.4).astype(np.float32)
_FUNCTION = _unlike(3, 2)
_AS_STORED = np.tile(np.linspace(0, 1, 256, dtype=np.float32), (256, 1))
_LAST_RESORT_COST = np.tile(np.float32(100) * (np.arange(256) == LAST_RESORT), (256, 1))
"""A table that ignores the target, and scales the candidate's stored byte to the range from 0 to 1."""


def _either_side(pairs: TargetPairs, left: Context, right: Context, on_left: Floats, on_right: Floats) -> Floats:
    """Returns the weighted sum of the phone distances in one context column to the left and one to the right."""
    distances = pairs.voice.phoneset.distances
    return pairs.lookup(left, distances, on_left, plus=pairs.lookup(right, distances, on_right))


def _favouring_nuclei(pairs: TargetPairs) -> Floats:
    return np.asarray(0.4 + 0.6 * pairs.voice.phoneset.nuclei[pairs.wanted(Context.PHONE)])


def _is_second_half(pairs: TargetPairs) -> Floats:
    return pairs.wanted(Context.HALF).astype(np.float32)


@TARGET_COSTS.add(
    "Adjacent phone",
    "How much the phone next to the candidate in its recording differs from the phone next to the target. For a "
    "first half phone this is the phone before, and for a second half the phone after.",
)
def adjacent_phone(pairs: TargetPairs) -> Floats:
    second = _is_second_half(pairs)
    return _either_side(pairs, Context.LEFT, Context.RIGHT, 1 - second, second)


@TARGET_COSTS.add(
    "Opposite phone",
    "How much the candidate and the target differ in the neighbouring phone that the half phone does not touch: "
    "the phone after a first half, or the phone before a second half. Pauses cost nothing.",
)
def opposite_phone(pairs: TargetPairs) -> Floats:
    second = _is_second_half(pairs)
    return _either_side(pairs, Context.LEFT, Context.RIGHT, second * pairs.spoken, (1 - second) * pairs.spoken)


@TARGET_COSTS.add(
    "Distant phone",
    "How much the candidate and the target differ in the phone two places away: two before a first half phone, "
    "or two after a second half.",
)
def distant_phone(pairs: TargetPairs) -> Floats:
    second = _is_second_half(pairs)
    return _either_side(pairs, Context.FAR_LEFT, Context.FAR_RIGHT, 1 - second, second)


@TARGET_COSTS.add(
    "Stress",
    "The cost of a candidate whose stress, or in Japanese whose pitch accent, differs from the target's. It "
    "counts most in vowels, and half as much if either stress is secondary.",
)
def stress(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.STRESS, _STRESS, _favouring_nuclei(pairs))


@TARGET_COSTS.add(
    "Tone",
    "The cost of a candidate whose syllable has another lexical tone than the target's. It counts most in vowels, "
    "and half as much if the candidate has no tone. A target without a tone costs nothing.",
)
def tone(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.TONE, _TONE, _favouring_nuclei(pairs))


@TARGET_COSTS.add(
    "Place in syllable",
    "The cost of a candidate whose place in its syllable (first, inside, last or alone) differs from the target's.",
)
def syllable_position(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.IN_SYLLABLE, _PLACE)


@TARGET_COSTS.add(
    "Place in word",
    "The cost of a candidate whose place in its word (first, inside, last or alone) differs from the target's.",
)
def word_position(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.IN_WORD, _PLACE)


@TARGET_COSTS.add(
    "Place in phrase",
    "How much the candidate and the target differ in their nearness to the start and, above all, the end of a "
    "phrase. In a phrase's last two syllables it also counts whether a comma, a full stop or a question mark "
    "follows.",
)
def phrase_position(pairs: TargetPairs) -> Floats:
    near_end = (pairs.wanted(Context.TO_PHRASE_END) <= 1) & pairs.spoken
    costs = pairs.lookup(Context.FROM_PHRASE_START, _EDGE, 0.3, plus=pairs.lookup(Context.TO_PHRASE_END, _EDGE))
    return pairs.lookup(Context.ENDING, _ENDING, near_end, plus=costs)


@TARGET_COSTS.add(
    "Word class",
    "The cost of using a candidate from a function word, such as 'the' or 'of', in a content word, or the other "
    "way round.",
)
def word_class(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.FUNCTION_WORD, _FUNCTION)


@TARGET_COSTS.add("Other word", "The cost of a candidate that was recorded in a different word from the target's.")
def word(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.WORD_HASH, _WORD)


@TARGET_COSTS.add(
    "Duration",
    "The difference in log duration between the candidate and the target, where 0.7 is about twice or half as "
    "long. Pauses cost nothing, as they are cut to length, and neither do frames.",
)
def duration(pairs: TargetPairs) -> Floats:
    return pairs.log_duration_gap(pairs.spoken & (not pairs.targets.are_frames))


@TARGET_COSTS.add(
    "F0",
    "The difference in F0 between the candidate and the target, where 1 is four semitones. Unvoiced phones cost "
    "nothing, unless the units are frames.",
)
def f0(pairs: TargetPairs) -> Floats:
    voiced = pairs.voice.phoneset.voiced[pairs.wanted(Context.PHONE)] | pairs.targets.are_frames
    return pairs.gap(LOG_F0, voiced * (SEMITONES_PER_LOG / SEMITONES_PER_COST))


@TARGET_COSTS.add("Energy", "The difference in loudness between the candidate and the target, where 1 is 12 dB.")
def energy(pairs: TargetPairs) -> Floats:
    return pairs.gap(ENERGY, 1 / 12)


@TARGET_COSTS.add(
    "Spectrum",
    "The distance between the candidate's cepstrum and the target's, which is predicted from the phone and its "
    "context or taken from a recording that is being copied. It favours typical instances of a phone.",
)
def spectrum(pairs: TargetPairs) -> Floats:
    weights = np.zeros(FEATURE_COUNT, np.float32)
    weights[CEPSTRA] = pairs.voice.models.cepstral_weights
    return pairs.distance(weights)


@TARGET_COSTS.add(
    "Doubt",
    "How much the corpus checks distrust the candidate's label or pitch marks, from 0 to 1. A recording"
    " with bad sound adds 100.",
)
def doubt(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.USABLE, _LAST_RESORT_COST, plus=pairs.lookup(Context.DOUBT, _AS_STORED))


@TARGET_COSTS.add(
    "Vagueness",
    "How easily the aligner's phone models mistake the candidate for another phone, from 0 to 1. Pauses cost nothing.",
)
def vagueness(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.VAGUENESS, _AS_STORED, pairs.spoken)


@TARGET_COSTS.add(
    "Other phone",
    "How much the phone in which the candidate was recorded differs from the target phone. This matters only "
    "when the units are frames, which may come from any phone.",
)
def phone(pairs: TargetPairs) -> Floats:
    return pairs.lookup(Context.PHONE, pairs.voice.phoneset.distances)
