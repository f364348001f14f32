"""How often the analysis is wrong about simulated listeners: false alarms, coverage, power and planted weights."""

import argparse

import numpy as np

from tests.listening.simulated import PLANTED, Spreads, simulated_answers, simulated_scores, simulated_test
from workbench.listening.analysis.scoring import ratings_of
from workbench.listening.analysis.summary import summarise
from workbench.listening.analysis.weights import fit_listener_weights
from workbench.listening.design.power import detectable_size
from workbench.listening.model import Kind

SCORE_CASES = {
    "complete, 12 by 12": {},
    "complete, 4 by 8": {"listeners": 4, "sentences": 8},
    "complete, 30 by 6": {"listeners": 30, "sentences": 6},
    "complete, biases only": {"spreads": Spreads(taste=0, difficulty=0, luck=0)},
    "complete, four systems": {"means": (3.0,) * 4},
    "Latin square": {"layout": "latin"},
    "half the cells missing": {"layout": "sparse"},
    "a third give most answers": {"layout": "lopsided"},
}


def score_errors(rng, runs, **case):
    """The share of tests that call equal systems different, and of intervals that cover the truth."""
    summaries = [summarise(simulated_scores(rng, **case)) for _ in range(runs)]
    alarms = np.mean([any(pair.differs for pair in summary.pairs) for summary in summaries])
    return alarms, np.mean([each.low <= 3 <= each.high for summary in summaries for each in summary.systems])


def kind_alarms(kind, rng, runs):
    """The same for whole tests, screening included; and what the pooled binomial test would have said."""
    test, pairs = simulated_test(kind, rng), []
    for _ in range(runs):
        summary = summarise(ratings_of(test.design, *simulated_answers(test, rng)))
        pairs += [pair for pair in summary.pairs if (pair.a, pair.b) == ("default", "other")]
    pooled = [pair.p_binomial < 0.05 for pair in pairs if pair.p_binomial is not None]
    return np.mean([pair.differs for pair in pairs]), np.mean(pooled) if pooled else None


def power(rng, runs):
    """How often the difference promised for an opinion test is found, if the spreads are as it assumes."""
    size = detectable_size(simulated_test(Kind.OPINION, rng).design, 12)
    spreads = Spreads(taste=0.25 / 2**0.5, luck=0.3 / 2**0.5, noise=1 / 2**0.5)
    return np.mean(
        [summarise(simulated_scores(rng, (3, 3 + size), spreads=spreads)).pairs[0].differs for _ in range(runs)]
    )


def recover_weights(kind, rng, sentences=40, listeners=12):
    """The fit, and the cosine between its weights and the planted ones."""
    test = simulated_test(kind, rng, ("one", "two", "three"), sentences)
    answers = simulated_answers(test, rng, listeners, weights=PLANTED, spreads=Spreads(taste=0.1, luck=0.1, noise=0.4))
    summary = summarise(ratings_of(test.design, *answers))
    fit = fit_listener_weights(test, summary, summary.scales[0])
    found, planted = np.array([fit.preset.get(key) for key in PLANTED]), np.array(list(PLANTED.values()))
    return fit, found @ planted / np.linalg.norm(found) / np.linalg.norm(planted)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000, help="simulated tests for each figure")
    runs, rng = parser.parse_args().runs, np.random.default_rng(0)
    for name, case in SCORE_CASES.items():
        print("{}: false alarms {:.1%}, coverage {:.1%}".format(name, *score_errors(rng, runs, **case)))
    for kind in Kind:
        alarms, pooled = kind_alarms(kind, rng, runs)
        print(f"{kind.value}: false alarms {alarms:.1%}" + ("" if pooled is None else f", pooled test {pooled:.1%}"))
    print(f"power at the promised difference: {power(rng, runs):.1%}")
    for kind in (Kind.PREFERENCE, Kind.COMPARISON, Kind.OPINION, Kind.MUSHRA, Kind.TYPING):
        fit, cosine = recover_weights(kind, rng)
        print(
            f"{kind.value} weights: cosine {cosine:.3f}, "
            f"agreement {fit.agreement:.0%}, default {fit.present_agreement:.0%}"
        )


if __name__ == "__main__":
    main()
