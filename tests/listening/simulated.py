"""Simulated listeners, with biases and tastes of their own. No person gave any of these answers."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from workbench.engine.preset import builtin_preset, format_preset
from workbench.formats.ratings import Rating, Ratings
from workbench.listening.design.ordering import trials_for
from workbench.listening.model import Answer, Design, Kind, Listener, ListeningTest, Source, Stimulus, System

PLANTED = {"target.duration": 0.0, "target.f0": 1.0, "target.spectrum": 0.3, "join.spectrum": 0.0, "join.f0": 3.0}
_trials = lru_cache(maxsize=512)(trials_for)


@dataclass(frozen=True)
class Spreads:
    """Standard deviations, in opinion points."""

    bias: float = 0.6
    taste: float = 0.3
    """Of one listener for one system."""
    difficulty: float = 0.4
    luck: float = 0.3
    """Of one system with one sentence."""
    noise: float = 0.6


USUAL = Spreads()


def simulated_scores(rng, means=(3.0, 3.0), listeners=12, sentences=12, layout="complete", spreads=USUAL):
    """Continuous scores, so that `means` is the truth. `layout` is complete, latin, sparse or lopsided."""
    shape = (listeners, sentences, len(means))
    scores = np.array(means) + rng.normal(0, spreads.noise, shape)
    scores += rng.normal(0, spreads.bias, (listeners, 1, 1)) + rng.normal(0, spreads.taste, (listeners, 1, len(means)))
    scores += rng.normal(0, spreads.difficulty, (sentences, 1)) + rng.normal(0, spreads.luck, shape[1:])
    who, what, which = np.indices(shape)
    given = {
        "complete": who >= 0,
        "latin": (who + what) % len(means) == which,
        "sparse": rng.random(shape) < 0.5,
        "lopsided": (who < listeners / 3) | (rng.random(shape) < 0.3),
    }[layout]
    rows = (Rating(f"simulated {i}", f"s{j}", "ABCDEFGH"[k], float(scores[i, j, k])) for i, j, k in np.argwhere(given))
    return Ratings(tuple(rows))


def simulated_test(kind, rng, systems=("default", "other"), sentences=12, **more):
    """A test without sound, whose stimuli have random costs."""
    preset = format_preset(builtin_preset("default"))
    members = [System(name, Source.PRESET, preset) for name in systems]
    stimuli = []
    for name in systems:
        for sentence in range(sentences):
            sub_costs = {key: float(rng.gamma(9, 0.04)) for key in PLANTED}
            mean = sum(sub_costs.values())
            costs = {"mean": mean, "rms": 1.2 * mean, "largest": 3 * mean + float(rng.random())}
            stimuli.append(Stimulus(name, sentence, 2.0, f"take_{sentence}", costs, sub_costs))
    if kind is Kind.MUSHRA:
        members += [System("natural", Source.NATURAL), System("anchor", Source.ANCHOR, "3500")]
        stimuli += [Stimulus(each.name, sentence, 2.0) for each in members[-2:] for sentence in range(sentences)]
        more["reference"] = "natural"
    texts = tuple(f"Please hold the line for caller number {number}." for number in range(sentences))
    design = Design(f"simulated {kind.value}", kind, tuple(members), texts, **more)
    return ListeningTest(f"simulated-{kind.value}", design, tuple(stimuli), 16000)


def simulated_answers(test, rng, listeners=12, merits=None, weights=None, spreads=USUAL):
    """Listeners and their answers. A stimulus is as good as its system's merit, less its cost under `weights`."""
    design, merits = test.design, {"natural": 9, "anchor": -2.5} | (merits or {})
    difficulty = rng.normal(0, spreads.difficulty, len(design.sentences))
    quality = {
        (each.system, each.sentence): merits.get(each.system, 0)
        + difficulty[each.sentence]
        + rng.normal(0, spreads.luck)
        - sum(weight * (each.sub_costs.get(key, 0.36) - 0.36) for key, weight in (weights or {}).items())
        for each in test.stimuli
    }
    panel, answers = [Listener(f"simulated {order + 1}", order) for order in range(listeners)], []
    for listener in panel:
        bias = rng.normal(0, spreads.bias)
        taste = {system.name: bias + rng.normal(0, spreads.taste) for system in design.systems}
        for number, trial in enumerate(_trials(design, listener.order)):
            true = np.array([quality[name, trial.sentence] + taste[name] for name in trial.systems])
            felt = true + rng.normal(0, spreads.noise, len(true))
            audible = abs(merits.get(trial.systems[0], 0) - merits.get(trial.systems[-1], 0))
            answers.append(Answer(listener.name, number, trial, *_response(design, trial, felt, audible, rng)))
    return panel, answers


def _response(design, trial, felt, audible, rng):
    lead = felt[-1] - felt[0]
    match design.kind:
        case Kind.OPINION:
            scores = 3 + felt[0] + rng.normal(0, 0.2, len(design.scales))
            return tuple(np.clip(scores.round(), 1, design.points).tolist()), ""
        case Kind.MUSHRA:
            return tuple(np.clip((55 + 15 * felt).round(), 0, 100).tolist()), ""
        case Kind.PREFERENCE:
            return (0.0 if design.allows_no_preference and abs(lead) < 0.3 else float(np.sign(lead)),), ""
        case Kind.COMPARISON:
            return (float(np.clip(round(lead), -3, 3)),), ""
        case Kind.ABX:
            is_right = rng.normal(audible) > 0
            return (-1.0 if (trial.reference == trial.systems[0]) == is_right else 1.0,), ""
    words = design.sentences[trial.sentence].split()
    return (), " ".join(word for word in words if rng.logistic(1.5 + felt[0]) > 0)
