"""Checks every target sub-cost against a slow definition that compares one half phone with one target."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest

from workbench.engine.costs.target_costs import TARGET_COSTS
from workbench.engine.costs.target_terms import TargetPairs
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.engine.units.context import LAST_RESORT, NEIGHBOURS, Place
from workbench.engine.units.context import Context as C
from workbench.engine.units.features import CEPSTRA, ENERGY, LOG_F0
from workbench.speech.phoneset import SILENCE, phone_distance
from workbench.speech.reading import Break
from workbench.speech.transcription import UNKNOWN_STRESS

TEXT = "Were seven small boats waiting, near the harbour?"
SECONDARY_STRESS = 2


@dataclass
class Half:
    """One target or one recorded half phone, in plain Python values."""

    voice: object
    context: list
    sound: list
    duration_s: float
    is_frame: bool = False

    def __getitem__(self, column):
        return self.context[column]

    def phone(self, column=C.PHONE):
        return self.voice.phoneset.phones[self[column]]

    @property
    def is_pause(self):
        return self.voice.phoneset.names[self[C.PHONE]] == SILENCE


def phone_gap(wanted, found, column):
    return phone_distance(wanted.phone(column), found.phone(column))


def differs(wanted, found, column, unknown):
    return wanted[column] != found[column] and unknown not in (wanted[column], found[column])


def opposite_phone(wanted, found):
    return 0 if wanted.is_pause else phone_gap(wanted, found, C.LEFT if wanted[C.HALF] else C.RIGHT)


def stress(wanted, found):
    if not differs(wanted, found, C.STRESS, UNKNOWN_STRESS):
        return 0
    cost = 0.5 if SECONDARY_STRESS in (wanted[C.STRESS], found[C.STRESS]) else 1
    return cost if wanted.phone().is_nucleus else 0.4 * cost


def tone(wanted, found):
    if wanted[C.TONE] in (0, found[C.TONE]):
        return 0
    return (1 if found[C.TONE] else 0.5) * (1 if wanted.phone().is_nucleus else 0.4)


def phrase_position(wanted, found):
    cost = abs(0.35 ** wanted[C.TO_PHRASE_END] - 0.35 ** found[C.TO_PHRASE_END])
    cost += 0.3 * abs(0.35 ** wanted[C.FROM_PHRASE_START] - 0.35 ** found[C.FROM_PHRASE_START])
    if not wanted.is_pause and wanted[C.TO_PHRASE_END] < 2 and differs(wanted, found, C.ENDING, Break.NONE):
        cost += 1 if Break.QUESTION in (wanted[C.ENDING], found[C.ENDING]) else 0.4
    return cost


def duration(wanted, found):
    if wanted.is_pause or wanted.is_frame:
        return 0
    return abs(math.log(found.duration_s + 0.005) - math.log(wanted.duration_s + 0.005))


def f0(wanted, found):
    if not wanted.phone().voiced and not wanted.is_frame:
        return 0
    semitones = 12 * math.log2(math.exp(found.sound[LOG_F0]) / math.exp(wanted.sound[LOG_F0]))
    return abs(semitones) / 4


def spectrum(wanted, found):
    spreads = wanted.voice.models.spread[CEPSTRA].tolist()
    coefficients = zip(wanted.sound[CEPSTRA], found.sound[CEPSTRA], spreads, strict=True)
    return math.sqrt(sum((ours - theirs) ** 2 / spread for ours, theirs, spread in coefficients) / sum(spreads))


DEFINITIONS = {
    "adjacent_phone": lambda wanted, found: phone_gap(wanted, found, C.RIGHT if wanted[C.HALF] else C.LEFT),
    "opposite_phone": opposite_phone,
    "distant_phone": lambda wanted, found: phone_gap(wanted, found, C.FAR_RIGHT if wanted[C.HALF] else C.FAR_LEFT),
    "stress": stress,
    "tone": tone,
    "syllable_position": lambda wanted, found: differs(wanted, found, C.IN_SYLLABLE, Place.UNKNOWN),
    "word_position": lambda wanted, found: differs(wanted, found, C.IN_WORD, Place.UNKNOWN),
    "phrase_position": phrase_position,
    "word_class": lambda wanted, found: differs(wanted, found, C.FUNCTION_WORD, unknown=2),
    "word": lambda wanted, found: differs(wanted, found, C.WORD_HASH, unknown=0),
    "duration": duration,
    "f0": f0,
    "energy": lambda wanted, found: abs(found.sound[ENERGY] - wanted.sound[ENERGY]) / 12,
    "spectrum": spectrum,
    "doubt": lambda wanted, found: found[C.DOUBT] / 255 + 100 * (found[C.USABLE] == LAST_RESORT),
    "vagueness": lambda wanted, found: 0 if wanted.is_pause else found[C.VAGUENESS] / 255,
    "phone": lambda wanted, found: phone_gap(wanted, found, C.PHONE),
}


def expected_cost(name, voice, targets, target, units, row):
    wanted = Half(
        voice,
        targets.context[target].tolist(),
        targets.sound[target].tolist(),
        float(targets.duration_s[target]),
        targets.are_frames,
    )
    recorded_s = int(units.start[row + 1] - units.start[row]) / voice.rate
    found = Half(voice, units.context[row].tolist(), units.sound[row].tolist(), recorded_s)
    return float(targets.weight[target]) * DEFINITIONS[name](wanted, found)


def with_random_context(table, phone_count, rng):
    """Real speech seldom has doubted units, secondary stress or unknown words, so these are drawn at random."""
    values = dict.fromkeys(NEIGHBOURS, range(phone_count)) | {
        C.HALF: range(2),
        C.STRESS: range(4),
        C.TONE: range(5),
        C.IN_SYLLABLE: list(Place),
        C.IN_WORD: list(Place),
        C.FROM_PHRASE_START: range(8),
        C.TO_PHRASE_END: range(8),
        C.ENDING: list(Break),
        C.FUNCTION_WORD: range(3),
        C.WORD_HASH: (0, 1, 2, 255),
        C.DOUBT: range(256),
        C.VAGUENESS: range(256),
    }
    context = np.array(table.context)
    for column, choices in values.items():
        context[:, column] = rng.choice(choices, len(context))
    return replace(table, context=context)


@pytest.fixture(scope="module")
def pools(voice):
    presets = {
        scheme: builtin_preset("default").changed({"units.scheme": scheme, "units.pool": 8})
        for scheme in ("halfphone", "syllabic")
    }
    return {scheme: speak(voice, Request(TEXT), preset).pool for scheme, preset in presets.items()}


def test_every_sub_cost_has_a_definition():
    assert set(DEFINITIONS) == set(TARGET_COSTS)


@pytest.mark.parametrize("name", TARGET_COSTS)
@pytest.mark.parametrize("are_frames", [False, True])
def test_a_sub_cost_matches_its_definition_in_random_contexts(voice, pools, name, are_frames):
    rng, pool = np.random.default_rng(0), pools["halfphone"]
    units = with_random_context(pool.units, len(voice.phoneset), rng)
    targets = replace(with_random_context(pool.targets, len(voice.phoneset), rng), are_frames=are_frames)
    pauses = targets.context[::7]
    pauses[:, C.PHONE] = voice.phoneset.numbers[SILENCE]
    expected = [
        expected_cost(name, voice, targets, target, units, row)
        for target, row in zip(pool.column, pool.rows, strict=True)
    ]
    costs = TARGET_COSTS[name].compute(TargetPairs(voice, units, targets, pool.rows, pool.offsets))
    assert costs == pytest.approx(expected, abs=1e-4)
    assert any(expected) or (name == "duration" and are_frames)


@pytest.mark.parametrize("name", TARGET_COSTS)
@pytest.mark.parametrize("scheme", ["halfphone", "syllabic"])
def test_a_candidate_costs_the_sum_over_its_half_phones(voice, pools, name, scheme):
    pool, expected = pools[scheme], []
    for column, first_row in zip(pool.column, pool.rows, strict=True):
        halves = enumerate(range(*pool.columns.bounds[column : column + 2]), start=first_row)
        expected.append(sum(expected_cost(name, voice, pool.targets, at, pool.units, row) for row, at in halves))
    assert pool.target_cost(name) == pytest.approx(expected, abs=1e-4)
