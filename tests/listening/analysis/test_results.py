import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.listening_statistics import recover_weights
from tests.listening.simulated import PLANTED, simulated_answers, simulated_test
from workbench.cli.main import main
from workbench.errors import WorkbenchError
from workbench.listening.analysis.results import results_of
from workbench.listening.analysis.weights import fit_listener_weights
from workbench.listening.model import Kind
from workbench.listening.store import ListeningStore
from workbench.project.project import Project


@pytest.fixture
def rng():
    return np.random.default_rng(5)


def overwritten(answers, listener, values):
    return [replace(each, values=values(each)) if each.listener == listener else each for each in answers]


@pytest.mark.parametrize("kind", Kind)
def test_each_kind_finds_the_better_system_and_its_export_reads_back(kind, rng, tmp_path, capsys):
    more = {"scales": ("overall", "-prosody")} if kind is Kind.OPINION else {}
    test = simulated_test(kind, rng, ("=good()", 'bad, "very"'), allows_no_preference=True, **more)
    listeners, answers = simulated_answers(test, rng, merits={"=good()": 1.5})
    listeners[1] = replace(listeners[1], included=False)
    results = results_of(test, listeners, answers[:-3])
    said = results.as_json()["verdict"]
    assert any(words in said for words in ("=good() is", "prefer =good()", "can tell"))
    assert "unfinished" in results.as_text()
    results.write_csv(tmp_path / "ratings.csv")
    assert ",=good" not in (tmp_path / "ratings.csv").read_text("utf-8-sig")
    assert main(["listening", "analyse", str(tmp_path / "ratings.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads(json.dumps(results.as_json() | {"correlations": []}))


def test_practice_never_counts(rng):
    test = simulated_test(Kind.OPINION, rng)
    listeners, answers = simulated_answers(test, rng, 3)
    assert [each.n for each in results_of(test, listeners, answers).summary.systems] == [36, 36]
    practice = [each for each in answers if each.trial.is_practice]
    assert practice
    assert "nobody has answered" in results_of(test, listeners, practice).as_text()


def test_mushra_screening_is_shown_and_reversible(rng):
    test = simulated_test(Kind.MUSHRA, rng)
    listeners, answers = simulated_answers(test, rng, 8)

    def lapse(system, score, sentences):
        return lambda answer: tuple(
            score if name == system and answer.trial.sentence < sentences else value
            for name, value in zip(answer.trial.systems, answer.values, strict=True)
        )

    answers = overwritten(answers, "simulated 1", lapse("natural", 89, 2))
    answers = overwritten(answers, "simulated 2", lapse("natural", 10, 1))
    answers = overwritten(answers, "simulated 3", lapse("anchor", 95, 2))
    summary = results_of(test, listeners, answers).summary
    assert {each.listener: each.reasons for each in summary.listeners if not each.included} == {
        "simulated 1": ("rated the hidden reference below 90 in 2 of 12 trials",),
        "simulated 3": ("rated anchor above 90 in 2 of 12 trials",),
    }
    listeners[0] = replace(listeners[0], included=True)
    assert (summary.systems[0].n, results_of(test, listeners, answers).summary.systems[0].n) == (72, 84)


def test_a_lone_system_in_mushra_is_judged_against_the_reference_and_not_the_anchor(rng):
    test = simulated_test(Kind.MUSHRA, rng, ("ours",))
    said = results_of(test, *simulated_answers(test, rng)).as_json()["verdict"]
    assert said.startswith("natural is rated better than ours")
    assert "anchor" not in said


def test_constant_answers_exclude_but_dissent_does_not(rng):
    test = simulated_test(Kind.PREFERENCE, rng)
    listeners, answers = simulated_answers(test, rng, 8, {"default": 3})
    answers = overwritten(answers, "simulated 1", lambda answer: (1.0,))
    answers = overwritten(answers, "simulated 2", lambda answer: (-answer.values[0],))
    lazy, contrary, *others = results_of(test, listeners, answers).summary.listeners
    assert (lazy.included, contrary.included) == (False, True)
    assert "disagrees" in contrary.reasons[0]
    assert not any(each.reasons for each in others)


def test_correlations_match_scipy(rng):
    test = simulated_test(Kind.OPINION, rng)
    results = results_of(test, *simulated_answers(test, rng, 3, weights=PLANTED))
    costs, scores = zip(*((each.stimulus.costs["rms"], each.score) for each in results.stimuli), strict=True)
    found = next(each for each in results.correlations if each.cost == "rms")
    assert list(scores) == sorted(scores)
    assert (found.pearson, found.spearman) == pytest.approx(
        (stats.pearsonr(costs, scores).statistic, stats.spearmanr(costs, scores).statistic)
    )


@pytest.mark.parametrize("kind", [Kind.PREFERENCE, Kind.MUSHRA])
def test_planted_weights_are_recovered(kind, rng):
    fit, cosine = recover_weights(kind, rng, 24, 8)
    assert cosine > 0.95
    assert fit.agreement > fit.present_agreement + 0.1
    assert sum(map(fit.preset.get, PLANTED)) == pytest.approx(sum(map(fit.start.get, PLANTED)), rel=0.1)
    assert fit.preset.get("target.stress") == fit.start.get("target.stress")


@pytest.mark.parametrize(("kind", "sentences", "why"), [(Kind.PREFERENCE, 5, "too few"), (Kind.ABX, 12, "ABX")])
def test_weights_are_refused(kind, sentences, why, rng):
    test = simulated_test(kind, rng, sentences=sentences)
    with pytest.raises(WorkbenchError, match=why):
        fit_listener_weights(test, results_of(test, *simulated_answers(test, rng)).summary, "overall")


def test_the_results_command(project_folder, rng, tmp_path, capsys):
    test = simulated_test(Kind.PREFERENCE, rng, sentences=30)
    listeners, answers = simulated_answers(test, rng, weights=PLANTED)
    with Project(project_folder) as project:
        store = ListeningStore(project)
        store.add(test, {})
        for listener in listeners:
            store.record(test, listener, [each for each in answers if each.listener == listener.name])
    command = ["listening", "results", str(project_folder), test.design.name]
    assert main([*command, "--json", "--csv", str(tmp_path / "out.csv"), "--fit-weights", "heard"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert len((tmp_path / "out.csv").read_text("utf-8").splitlines()) == 1 + printed["pairs"][0]["n"] == 361
    with Project(project_folder, read_only=True) as project:
        assert project.presets["heard"].get("join.f0") == printed["weights"]["values"]["join.f0"] > 1
    assert main([*command, "--fit-weights", "default"]) == 1
    assert "built-in" in capsys.readouterr().err
    with Project(project_folder) as project:
        ListeningStore(project).set_included(test, listeners[0].name, False)
    for flags, count in (([], 330), (["--keep-all"], 360)):
        assert main([*command, "--json", *flags]) == 0
        assert json.loads(capsys.readouterr().out)["pairs"][0]["n"] == count
