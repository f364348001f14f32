from collections import Counter
from itertools import pairwise

import pytest

from workbench.errors import WorkbenchError
from workbench.listening.answering import check_answer
from workbench.listening.design.ordering import trials_for
from workbench.listening.model import Design, Kind, Source, System


def design(kind, systems="ab", sentences=8, **options):
    texts = tuple(f"Sentence {number}." for number in range(sentences))
    return Design("t", kind, tuple(System(name, Source.PRESET) for name in systems), texts, **options)


def scored(design, order):
    return [trial for trial in trials_for(design, order) if not trial.is_practice]


@pytest.mark.parametrize("kind", Kind)
def test_an_order_depends_on_the_seed_and_the_listener_alone(kind):
    trials = trials_for(design(kind, "abc", seed=1), 0)
    assert trials == trials_for(design(kind, "abc", seed=1), 0)
    assert trials != trials_for(design(kind, "abc", seed=2), 0)
    assert trials != trials_for(design(kind, "abc", seed=1), 1)
    assert [trial.is_practice for trial in trials] == [True] * 2 + [False] * (len(trials) - 2)


@pytest.mark.parametrize("sentences", [3, 4, 9])
def test_an_opinion_test_plays_each_stimulus_once_and_no_sentence_twice_in_a_row(sentences):
    for order in range(30):
        opinion = design(Kind.OPINION, "abcd", sentences)
        assert len(set(scored(opinion, order))) == len(scored(opinion, order)) == 4 * sentences
        assert all(one.sentence != other.sentence for one, other in pairwise(trials_for(opinion, order)))


@pytest.mark.parametrize("kind", [Kind.PREFERENCE, Kind.COMPARISON, Kind.ABX])
def test_sides_and_x_are_balanced_within_and_across_listeners(kind):
    pairs, arrangements = design(kind, "abc"), 4 if kind is Kind.ABX else 2
    for order in range(4):
        counts = Counter((trial.systems, trial.reference) for trial in scored(pairs, order))
        assert list(counts.values()) == [8 // arrangements] * 3 * arrangements
    across = [trial for order in range(arrangements) for trial in scored(pairs, order)]
    assert len(set(across)) == len(across)


def test_mushra_puts_each_system_in_each_place_equally_often():
    mushra = design(Kind.MUSHRA, "abcd", reference="a")
    within = Counter(place for trial in scored(mushra, 5) for place in enumerate(trial.systems))
    assert list(within.values()) == [2] * 16
    trials = [trial for order in range(4) for trial in scored(mushra, order)]
    assert len({(trial.sentence, *place) for trial in trials for place in enumerate(trial.systems)}) == 8 * 16


def test_typing_is_a_latin_square_with_sentences_of_its_own_for_practice():
    typing = design(Kind.TYPING, "abc", 11)
    for order in range(3):
        assert sorted(trial.sentence for trial in trials_for(typing, order)) == list(range(11))
        assert list(Counter(trial.systems for trial in scored(typing, order)).values()) == [3, 3, 3]
    across = {trial for order in range(3) for trial in scored(typing, order)}
    assert len(across) == 27
    assert {trial.sentence for trial in across} == set(range(9))


@pytest.mark.parametrize(
    ("kind", "good", "bad"),
    [
        (Kind.OPINION, [5], [[0], [6], [2.5], [], [3, 3], [float("nan")], [True], ["3"]]),
        (Kind.PREFERENCE, [-1], [[0], [2]]),
        (Kind.COMPARISON, [-3], [[4]]),
        (Kind.ABX, [1], [[0]]),
        (Kind.MUSHRA, [0, 100], [[50], [50, 101], [-1, 0]]),
        (Kind.TYPING, [], [[1]]),
    ],
)
def test_only_what_the_screen_offers_is_an_answer(kind, good, bad):
    trial = scored(design(kind), 0)[0]
    check_answer(design(kind), trial, good, "")
    for values, typed in [*((values, "") for values in bad), (good, "x" * 3000)]:
        with pytest.raises(WorkbenchError):
            check_answer(design(kind), trial, values, typed)
