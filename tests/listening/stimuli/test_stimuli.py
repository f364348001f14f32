from dataclasses import replace

import numpy as np
import pytest
import soundfile
import soxr

from workbench.cli.main import main
from workbench.dsp.loudness import loudness_lufs
from workbench.engine.preset import builtin_names, builtin_preset
from workbench.engine.search.candidates import source_of
from workbench.errors import WorkbenchError
from workbench.listening.analysis.scoring import ratings_of
from workbench.listening.design.recorded import RecordedSentences
from workbench.listening.design.validation import NATURAL, check_design, preset_system
from workbench.listening.model import Answer, Design, Kind, Source, System, Trial
from workbench.listening.sitting import Sitting
from workbench.listening.stimuli.conditioning import TARGET_LUFS, match_loudness
from workbench.listening.stimuli.folders import sentence_files
from workbench.listening.stimuli.rendering import make_test
from workbench.listening.stimuli.speaking import most_different, speak_without
from workbench.listening.store import ListeningStore
from workbench.text.languages.english import ENGLISH
from workbench.text.languages.labels_only import LABELS_ONLY

DEFAULT = builtin_preset("default")
PAIR = (preset_system(DEFAULT), preset_system(builtin_preset("pscc")))
TEXTS = ("The river is wide.", "Bring a green pencil.", "Nobody waited.")
SIMPLE = Design("t", Kind.PREFERENCE, PAIR, TEXTS)


def all_audio(project, test):
    store = ListeningStore(project)
    return {(each.system, each.sentence): store.audio(test, each.system, each.sentence) for each in test.stimuli}


def used(spoken):
    return {source_of(each.pool, candidate).utterance for each in spoken for candidate in each.path.candidates}


def test_stimuli_from_all_sources_are_alike_in_loudness_rate_and_silence(project, tmp_path):
    recorded = RecordedSentences(project)
    texts = tuple(recorded.draw(2, seed=1))
    for number, (rate, suffix, gain) in enumerate([(44100, "flac", 0.02), (22050, "wav", 0.9)]):
        samples = project.utterance(recorded.recordings_of(texts[number])[0]).samples()
        late = np.pad(gain * soxr.resample(samples, 16000, rate), (2 * rate, rate))
        soundfile.write(tmp_path / f"{number:03d}.{suffix}", np.column_stack([late, late]), rate)
    systems = (NATURAL, PAIR[0], System("other", Source.FOLDER, str(tmp_path)))
    test = make_test(project, Design("m", Kind.MUSHRA, systems, texts, reference="natural")).test

    assert ListeningStore(project).tests() == [test]
    assert test.rate == 16000
    assert test.design.instructions.startswith("You will hear a reference")
    audio = all_audio(project, test)
    levels = [loudness_lufs(samples, test.rate) for samples in audio.values()]
    assert len(levels) == 10
    assert np.ptp(levels) < 0.1
    for samples in audio.values():
        loud = np.flatnonzero(np.abs(samples) > 0.01 * np.abs(samples).max()) / test.rate
        assert 0.1 < loud[0] < 0.35
        assert 0.1 < len(samples) / test.rate - loud[-1] < 0.4
    for anchor in test.design.systems[3:]:
        assert anchor.source is Source.ANCHOR
        power = np.abs(np.fft.rfft(audio[anchor.name, 0], 16000 * 8)) ** 2
        assert power[int(8 * 1.2 * float(anchor.detail)) :].sum() < 1e-5 * power.sum()
    assert test.stimulus("default", 0).without in recorded.recordings_of(texts[0])
    assert not test.stimulus("natural", 0).costs


def test_a_peaky_stimulus_turns_all_down_instead_of_clipping():
    smooth = np.sin(np.arange(16000, dtype=np.float32))
    audio = {"smooth": smooth, "peaky": 0.01 * smooth + (np.arange(16000) == 5000)}
    match_loudness(audio, 16000)
    assert np.abs(audio["peaky"]).max() < 1
    assert loudness_lufs(audio["peaky"], 16000) == pytest.approx(loudness_lufs(audio["smooth"], 16000), abs=0.01)
    assert loudness_lufs(audio["smooth"], 16000) < TARGET_LUFS


def test_no_recording_of_a_sentence_is_used_however_it_is_spelt(project):
    recorded = RecordedSentences(project)
    assert recorded.recordings_of("7") == recorded.recordings_of("Seven.") != []
    repeated = [(text, own) for text in recorded.draw(400, 0) if len(own := recorded.recordings_holding(text)) > 1][:6]
    for text, own in repeated:
        assert recorded.recordings_holding(f"  {text.lower().rstrip('.')}!") == own
        assert not used(speak_without(recorded.voice, text, own, DEFAULT, print)) & set(own)
    assert any(used(speak_without(recorded.voice, text, own[:1], DEFAULT, print)) & set(own) for text, own in repeated)


def test_later_edits_do_not_change_stimuli(project):
    test = make_test(project, SIMPLE).test
    before = all_audio(project, test)
    for name in used(speak_without(project.voice(), TEXTS[0], [], DEFAULT, print)):
        utterance = project.utterance(name)
        project.save("Leave out", replace(utterance, review=replace(utterance.review, left_out=True)))
    anew = all_audio(project, make_test(project, replace(SIMPLE, name="again")).test)
    assert not np.array_equal(anew["default", 0], before["default", 0])
    assert all(np.array_equal(samples, before[key]) for key, samples in all_audio(project, test).items())


def test_sub_costs_are_unweighted_and_add_up_to_the_cost(project):
    presets = [builtin_preset(name) for name in builtin_names() if name not in ("frames", "msvq")]
    test = make_test(project, Design("t", Kind.OPINION, tuple(map(preset_system, presets)), TEXTS[:1])).test
    for preset in presets:
        own = {
            f"{part}.{name}"
            for part in ("target", "join")
            for each in (preset, DEFAULT)
            for name in getattr(each, part)
        }
        assert test.stimulus(preset.name, 0).sub_costs.keys() == own
    stimulus = test.stimulus("default", 0)
    total = sum(DEFAULT.get(key) * cost for key, cost in stimulus.sub_costs.items())
    assert total == pytest.approx(stimulus.costs["mean"], rel=1e-4)
    assert stimulus.costs["mean"] < stimulus.costs["rms"] < stimulus.costs["largest"]


def test_picking_passes_over_sentences_that_both_presets_speak_alike(project):
    recorded, presets = RecordedSentences(project), [DEFAULT, DEFAULT.changed({"join.f0": 0.7})]
    pool = recorded.draw(16, 3)

    def differs(text):
        own = recorded.recordings_holding(text)
        one, other = (speak_without(recorded.voice, text, own, preset, print)[0].path.sources for preset in presets)
        return not np.array_equal(one, other)

    assert not all(map(differs, pool))
    assert all(map(differs, most_different(recorded, pool, presets, 2)))
    with pytest.raises(WorkbenchError, match="same units"):
        most_different(recorded, pool[:2], [DEFAULT, DEFAULT], 1)


@pytest.mark.parametrize(
    ("names", "found"),
    [
        ("001.wav 000.flac 002.wav notes.txt", "000.flac 001.wav"),
        ("y.wav x.WAV z.wav", "y.wav x.WAV"),
        ("take10.mp3 take9.mp3 ._take1.mp3", "take9.mp3 take10.mp3"),
        ("1.wav 2.wav", "1.wav 2.wav"),
        ("000.wav 002.wav", "no 001.wav for sentence 2"),
        ("y.wav z.wav", "none is sentence 2"),
        ("a.wav b.wav c.wav", "3 audio files for 2 sentences"),
        ("notes.txt", "no audio files"),
    ],
)
def test_a_folder_is_matched_by_name_number_or_order(tmp_path, names, found):
    for name in names.split():
        (tmp_path / name).touch()
    if set(found.split()) <= set(names.split()):
        assert [path.name for path in sentence_files(tmp_path, [["y"], ["w", "x"]])] == found.split()
    else:
        with pytest.raises(WorkbenchError, match=found):
            sentence_files(tmp_path, [["y"], ["w", "x"]])


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"name": " "}, "needs a name"),
        ({"systems": PAIR[:1]}, "2 to 7 systems"),
        ({"systems": PAIR[:1] * 2}, "twice"),
        ({"sentences": tuple(map(str, range(5000)))}, "1 to 200 sentences"),
        ({"sentences": ("a" * 10**6,)}, "limit is 300"),
        ({"kind": Kind.MUSHRA}, "reference"),
        ({"kind": Kind.TYPING, "practice_trials": 3}, "more sentences"),
        ({"scales": ("a", "b")}, "scales"),
    ],
)
def test_a_design_that_cannot_run_is_refused(changes, reason):
    with pytest.raises(WorkbenchError, match=reason):
        check_design(replace(SIMPLE, **changes), ENGLISH)


def test_typed_words_are_never_scored_against_phones():
    typing = replace(SIMPLE, kind=Kind.TYPING)
    with pytest.raises(WorkbenchError, match="sentences are phones"):
        check_design(typing, LABELS_ONLY)
    check_design(replace(typing, systems=(System("theirs", Source.FOLDER, "theirs"),)), LABELS_ONLY)


def test_an_utterance_that_is_left_out_is_not_drawn(project):
    recorded = RecordedSentences(project)
    text = next(text for text in recorded.draw(20, 0) if len(recorded.recordings_of(text)) == 1)
    utterance = project.utterance(recorded.recordings_of(text)[0])
    project.save("Leave out", replace(utterance, review=replace(utterance.review, left_out=True)))
    assert text not in RecordedSentences(project).draw(2000, 0)


def test_what_cannot_be_rendered_is_named_and_leaves_no_test(project, tmp_path):
    soundfile.write(tmp_path / "000.wav", np.zeros(8000), 8000)
    for changes, reason in (
        ({"systems": (PAIR[0], NATURAL)}, "no natural recording of sentence 1"),
        ({"sentences": (TEXTS[0], "…")}, "default, sentence 2: there is nothing to say"),
        ({"sentences": TEXTS[:1], "systems": (PAIR[0], System("f", Source.FOLDER, str(tmp_path)))}, "of f is silent"),
    ):
        with pytest.raises(WorkbenchError, match=reason):
            make_test(project, replace(SIMPLE, **changes))
    assert not ListeningStore(project).tests()


def test_a_sitting_takes_no_answer_before_all_is_heard_and_resumes_by_name(project):
    store, test = ListeningStore(project), make_test(project, SIMPLE).test
    sitting = Sitting(store, test, "Ann Lee")
    sitting.heard.add(0)
    with pytest.raises(WorkbenchError, match="listen"):
        sitting.answer([1])
    sitting.heard.add(1)
    sitting.answer([1])
    again, other = Sitting(store, test, " ann  LEE"), Sitting(store, test, "Bo")
    assert (again.listener, again.number, again.unheard) == (sitting.listener, 1, [0, 1])
    assert (other.listener.order, other.number) == (1, 0)


def test_the_command_line_makes_and_lists_tests(project_folder, capsys):
    new = ["listening", "new", str(project_folder), "first", "--system", "natural", "--system", "ours=default"]
    assert main([*new, "--kind", "mushra", "--from-corpus", "2"]) == 0
    assert "2 trials and 2 for practice: about" in capsys.readouterr().out
    assert main([*new, "--from-corpus", "2"]) == 1
    assert "already" in capsys.readouterr().err
    assert main([*new, "--kind", "abx", "--allow-no-preference"]) == 1
    assert "only for --kind ab" in capsys.readouterr().err
    assert main(["listening", "list", str(project_folder)]) == 0
    assert "first: MUSHRA of natural, ours, anchor 2 kHz, anchor 3.5 kHz; 2 sentences" in capsys.readouterr().out


def test_a_typing_test_accepts_what_was_heard_as_well_as_what_was_written(project):
    date = '<speak>On <say-as interpret-as="date" format="mdy">3/4/2020</say-as>.</speak>'
    make_test(project, Design("t", Kind.TYPING, PAIR[:1], ("Dr. Smith paid $5.", date, "Hello."), practice_trials=1))
    design = ListeningStore(project).named("t").design

    def rates(*typed):
        answers = [Answer("simulated", at, Trial(at, ("default",)), typed=text) for at, text in enumerate(typed)]
        return [row.score for row in ratings_of(design, [], answers).rows]

    assert rates("doctor smith paid five dollars", "on March fourth twenty twenty") == [0, 0]
    assert rates("Dr Smith paid $5", "on 3/4/2020") == [0, 0]
    assert rates("doctor smith made five dollars", "") == [20, 100]
