from dataclasses import replace

import pytest

from workbench.cli.main import main
from workbench.engine.preset import builtin_preset
from workbench.engine.search.lattice import Path, search
from workbench.errors import Cancelled
from workbench.tuning.fitting import fit_weights, split_trials
from workbench.tuning.pitch_measures import PitchMeasures
from workbench.tuning.trials import mean_score

DEFAULT = builtin_preset("default")
PLAIN = builtin_preset("plain")
POOR = PLAIN.changed({f"target.{name}": 0 for name in PLAIN.target} | {"target.word_position": 5, "join.spectrum": 0})


def test_a_trial_never_uses_its_own_recording_and_no_weight_enters_its_distance(small_project):
    fitting, held_out = split_trials(small_project, DEFAULT, 4)
    assert len({tuple(trial.recorded.plan.transcription.phones) for trial in fitting + held_out}) == 8
    utterances = [small_project.utterance(name) for name in small_project.voice().names]
    phones = [tuple(utterance.speech().transcription.phones) for utterance in utterances]
    for trial in fitting:
        own = phones.index(tuple(trial.recorded.plan.transcription.phones))
        assert own not in trial.pool.units.recording[trial.pool.rows]
        path = search(trial.pool, DEFAULT).path
        assert trial.score(path) == trial.score(Path(trial.pool, POOR, path.candidates))
        assert trial.score(path).distance > 0.2


def test_fitting_improves_a_poor_start_on_other_utterances(project):
    fit = fit_weights(project, POOR, seconds=600, utterances=8, generations=8)
    assert fit.after < 0.93 * fit.before
    assert fit.preset.search == POOR.search
    assert 0 < fit.margin < 0.2 * fit.before
    assert "more than noise" in replace(fit, margin=0.01).as_text()
    assert "within noise" in replace(fit, margin=fit.before).as_text()
    assert "do worse" in replace(fit, before=fit.after, after=fit.before, margin=0.01).as_text()


def test_each_part_of_the_score_notices_its_own_fault(project):
    trials, _ = split_trials(project, DEFAULT, 8)
    usual = mean_score(trials, DEFAULT)
    assert mean_score(trials, DEFAULT.changed({"target.spectrum": 0})).unclearness > usual.unclearness
    assert mean_score(trials, DEFAULT.changed({"join.f0": 0})).pitch_jumps > 1.5 * usual.pitch_jumps
    assert mean_score(trials, DEFAULT.changed({"join.f0": 9, "target.f0": 0})).pitch_range < usual.pitch_range


def test_weights_that_would_add_pitch_steps_are_not_adopted(small_project, monkeypatch):
    def rendered_pitch(trials, preset, progress):
        return PitchMeasures(steps=1 if preset is POOR else 2, frames=100, range_sum=2.0, sentences=1)

    monkeypatch.setattr("workbench.tuning.fitting.rendered_pitch", rendered_pitch)
    monkeypatch.setattr("workbench.tuning.fitting._POOR_START", 0)
    fit = fit_weights(small_project, POOR, seconds=600, utterances=3, generations=3)
    assert (fit.preset.target, fit.preset.join, fit.after) == (POOR.target, POOR.join, fit.before)
    assert "unchanged" in fit.as_text()


def test_fitting_can_be_cancelled(small_project):
    def cancel(stage, done, total):
        if stage == "Fitting weights":
            raise Cancelled

    with pytest.raises(Cancelled):
        fit_weights(small_project, DEFAULT, seconds=600, utterances=3, progress=cancel)


@pytest.mark.parametrize("preset", ["rms", "frames"])
def test_the_command_saves_a_preset_that_say_can_use(small_project, tmp_path, capsys, preset):
    folder = str(small_project.folder)
    small_project.close()
    assert main(["tune", folder, "--preset", preset, "--seconds", "0.1", "--utterances", "2"]) == 0
    assert "lower is better" in capsys.readouterr().out
    assert main(["say", folder, "Hello", "--preset", f"{preset}-fitted", "-o", str(tmp_path / "a.wav")]) == 0
