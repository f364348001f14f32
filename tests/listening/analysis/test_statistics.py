import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.listening_statistics import kind_alarms, power, score_errors
from tests.listening.simulated import Spreads, simulated_scores, simulated_test
from workbench.formats.ratings import Rating, Ratings
from workbench.listening.analysis import crossed
from workbench.listening.analysis.error_rate import edit_distance, error_rate
from workbench.listening.analysis.exact import binomial_interval, binomial_p, holm
from workbench.listening.analysis.results import Results
from workbench.listening.analysis.summary import summarise
from workbench.listening.analysis.verdict import verdict
from workbench.listening.design.power import detectable_difference, detectable_size, t_quantile
from workbench.listening.model import Kind


@pytest.fixture
def rng():
    return np.random.default_rng(3)


def grid(ratings, listeners, sentences):
    return np.array([each.score for each in ratings.rows]).reshape(listeners, sentences, -1)


def test_with_few_sentences_it_is_scipys_t_test_of_listeners_means(rng):
    ratings = simulated_scores(rng, (3, 3.4), 9, 4)
    scores, summary = grid(ratings, 9, 4), summarise(ratings)
    means, (pair,), first = scores.mean(axis=1), summary.pairs, summary.systems[0]
    paired = stats.ttest_rel(means[:, 0], means[:, 1])
    assert (pair.p, pair.low, pair.high) == pytest.approx((paired.pvalue, *paired.confidence_interval()))
    assert (first.n, first.low, first.high) == pytest.approx(
        (36, *stats.ttest_1samp(means[:, 0], 0).confidence_interval())
    )
    z = stats.zscore(scores.reshape(9, -1), axis=1, ddof=1).reshape(scores.shape)[..., 0].mean(axis=1)
    assert (first.z_low, first.z_high) == pytest.approx(stats.ttest_1samp(z, 0).confidence_interval())


def test_a_complete_design_gives_the_variance_of_a_two_way_analysis(rng):
    scores = grid(simulated_scores(rng, (3, 3), 8, 10, spreads=Spreads(luck=0.8)), 8, 10)
    gaps, (who, what) = scores[..., 0] - scores[..., 1], np.indices((8, 10)).reshape(2, -1)
    listeners, sentences = 10 * gaps.mean(axis=1).var(ddof=1), 8 * gaps.mean(axis=0).var(ddof=1)
    noise = ((gaps - gaps.mean(axis=0) - gaps.mean(axis=1, keepdims=True) + gaps.mean()) ** 2).sum() / 63
    found = crossed.difference(*(crossed.Scores(scores[..., at].ravel(), who, what) for at in (0, 1)), 0)
    assert (found.value, found.error**2) == pytest.approx((gaps.mean(), (listeners + sentences - noise) / 80))


def test_a_generous_listener_who_heard_mostly_one_system_does_not_make_it_better():
    heard = {("kind", 5): "AAAAAB", ("harsh", 1): "ABBBBB", ("fair", 3): "ABABAB"}
    rows = [Rating(who, str(at), name, score) for (who, score), names in heard.items() for at, name in enumerate(names)]
    (pair,) = summarise(Ratings(tuple(rows))).pairs
    assert (pair.estimate, pair.p) == pytest.approx((0, 1))


@pytest.mark.parametrize(
    ("wins", "trials", "two_sided", "one_sided"),
    [(0, 9, 2 / 512, 1), (5, 10, 1, 638 / 1024), (8, 10, 112 / 1024, 56 / 1024), (7, 7, 2 / 128, 1 / 128)],
)
def test_binomial_p_is_the_share_of_coin_tosses_as_extreme(wins, trials, two_sided, one_sided):
    assert binomial_p(wins, trials) == pytest.approx(two_sided)
    assert binomial_p(wins, trials, one_sided=True) == pytest.approx(one_sided)


def test_the_binomial_interval_leaves_one_chance_in_forty_on_each_side():
    assert binomial_interval(7, 7) == pytest.approx((0.025 ** (1 / 7), 1))
    assert binomial_interval(0, 9) == pytest.approx((0, 1 - 0.025 ** (1 / 9)))


def test_answers_that_are_all_ties_are_no_evidence():
    rows = [Rating(str(who), str(at), "A", 0, versus="B") for who in range(4) for at in range(5)]
    (pair,) = summarise(Ratings(tuple(rows), "ab")).pairs
    assert (pair.ties, pair.p_binomial, pair.differs) == (20, 1, False)


def test_holm():
    assert holm([0.01, 0.04, None, 0.03, 0.005]) == pytest.approx([0.03, 0.06, None, 0.06, 0.02])


def test_one_keen_listener_convinces_the_pooled_test_but_not_the_verdict():
    rows = [Rating("keen", str(at), "A", 1, versus="B") for at in range(60)]
    rows += [
        Rating(f"other {who}", str(at), "A", (-1) ** (at + who), versus="B") for who in range(6) for at in range(10)
    ]
    (pair,) = summarise(Ratings(tuple(rows), "ab")).pairs
    assert pair.p_binomial == pytest.approx(stats.binomtest(90, 120).pvalue)
    assert not pair.differs


@pytest.mark.parametrize("layout", ["complete", "latin", "sparse"])
def test_false_alarms_and_coverage_with_simulated_listeners(rng, layout):
    alarms, coverage = score_errors(rng, 200, layout=layout)
    assert 0.01 <= alarms <= 0.09
    assert 0.92 <= coverage <= 0.99


def test_tastes_fool_the_pooled_binomial_test_only(rng):
    alarms, pooled = kind_alarms(Kind.PREFERENCE, rng, 150)
    assert alarms <= 0.09 < 0.15 < pooled


def test_the_promised_difference_is_found_about_four_times_in_five(rng):
    assert 0.7 <= power(rng, 120) <= 0.92


@pytest.mark.parametrize("share", [0.8, 0.975, 0.999])
@pytest.mark.parametrize("freedom", [3, 8.5, 100])
def test_the_series_for_t_is_close_to_scipys(share, freedom):
    assert t_quantile(share, freedom) == pytest.approx(stats.t.ppf(share, freedom), rel=0.03)


@pytest.mark.parametrize("kind", Kind)
def test_more_listeners_detect_less(rng, kind):
    design = simulated_test(kind, rng).design
    assert detectable_size(design, 30) < detectable_size(design, 8)
    assert "80% power" in detectable_difference(design, 12)
    assert "at least two" in detectable_difference(design, 1)


def test_degenerate_ratings_give_valid_json_and_a_modest_verdict(rng):
    ratings = simulated_scores(rng, (2, 4), 8, 6)

    def analysed(rows):
        return json.loads(json.dumps(Results(summarise(Ratings(tuple(rows)))).as_json(), allow_nan=False))

    alone = analysed(each for each in ratings.rows if each.listener == "simulated 0")
    assert alone["pairs"][0]["p"] is alone["systems"][0]["low"] is None
    assert alone["verdict"].startswith("Too few answers to tell")
    assert "Only one system" in analysed(each for each in ratings.rows if each.system == "A")["verdict"]
    flat = analysed(replace(each, score=3.3) for each in ratings.rows)
    assert (flat["pairs"][0]["p"], flat["systems"][0]["low"]) == pytest.approx((1, 3.3))
    assert 0 < analysed(replace(each, score=3 + (each.system == "A")) for each in ratings.rows)["pairs"][0]["p"] < 0.001
    apart = analysed(each for each in ratings.rows if (each.listener < "simulated 4") == (each.system == "A"))
    assert apart["verdict"].startswith("B is rated better than A")


def test_verdicts(rng):
    assert verdict(summarise(simulated_scores(rng, (3, 3, 5, 1)))).startswith("C does better than each")
    assert verdict(summarise(simulated_scores(rng, spreads=Spreads(taste=0, luck=0)))).startswith("No difference was")


@pytest.mark.parametrize(
    ("said", "typed", "rate"),
    [
        ("Don't hang up, please!", "dont HANG up please", 0),
        ("Press 7 for twenty-one.", "press seven for 21", 0),
        ("the cat sat down", "the bat down", 50),
        ("the cat", "", 100),
        ("the cat", "a b c d e", 100),
        ("今日は、ハレ。", "今日わはれ", 20),
    ],
)
def test_error_rate(said, typed, rate):
    assert error_rate(said, typed) == rate


def test_edit_distance():
    assert (edit_distance("kitten", "sitting"), edit_distance("", "ab")) == (3, 2)


def test_no_interval_bursts_where_noise_outweighs_listeners_and_sentences(rng):
    who, what = np.indices((6, 6)).reshape(2, -1)
    for _ in range(300):
        a, b = (crossed.Scores(rng.integers(1, 6, 36).astype(float), who, what) for _ in range(2))
        assert crossed.difference(a, b, 1).freedom >= 4.99
