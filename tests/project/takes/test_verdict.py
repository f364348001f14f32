import numpy as np
import pytest

from workbench.align.matching import slip_limits
from workbench.dsp.framing import resample
from workbench.formats.sound.wav_file import write_wav
from workbench.project.project import Project
from workbench.project.takes import store
from workbench.project.takes.checking.drift import PACE, PITCH, UsualDelivery
from workbench.project.takes.checking.wording import names_in
from workbench.project.takes.growing import create_empty_project
from workbench.project.takes.room import check_room
from workbench.project.takes.verdict import Concern, judge, prepare

RATE = 48000


@pytest.fixture(scope="module")
def grown(demo_folder):
    with Project(demo_folder, read_only=True) as project, pytest.MonkeyPatch.context() as patch:
        patch.setattr(slip_limits, "_MOST_TRIALS", 24)
        patch.setattr(slip_limits, "_PLANTED_TRIALS", 10)
        prepare(project)
        yield project


@pytest.fixture
def empty(tmp_path):
    with create_empty_project(tmp_path / "voice", "en") as project:
        yield project


def take_of(project, name="conf-onlyperson", noise=1e-4):
    """Returns a recording with half a second of a room's noise around it, and its text."""
    utterance = project.utterance(name)
    samples = np.pad(resample(utterance.samples(), utterance.rate, RATE), RATE // 2)
    return (samples + np.random.default_rng(0).normal(0, noise, len(samples))).astype(np.float32), utterance.script.text


def concerns(verdict):
    return {finding.concern for finding in verdict.findings}


def test_a_good_take_is_trimmed_and_passed(grown):
    samples, text = take_of(grown)
    verdict, bounds = judge(grown, samples, RATE, text), grown.utterance("conf-onlyperson").labels.bounds
    assert not verdict.findings
    assert 0.08 < 0.5 + bounds[1] / 16000 - verdict.start / RATE < 0.22
    assert 0.08 < verdict.end / RATE - 0.5 - bounds[-2] / 16000 < 0.22


def hummed(samples):
    return samples + 0.02 * np.sin(2 * np.pi * 100 * np.arange(len(samples)) / RATE)


@pytest.mark.parametrize(
    ("concern", "spoil"),
    [
        (Concern.TOO_LOUD, lambda samples: np.clip(5 * samples, -1, 1)),
        (Concern.TOO_QUIET, lambda samples: samples / 100),
        (Concern.NOISE, lambda samples: samples + np.random.default_rng(0).normal(0, 0.03, len(samples))),
        (Concern.HUM, hummed),
        (Concern.DROPOUT, lambda samples: samples * (np.arange(len(samples)) // 512 != 90)),
        (Concern.CUT_OFF, lambda samples: samples[RATE * 3 // 4 :]),
        (Concern.CUT_OFF, lambda samples: samples[: int(np.abs(samples).argmax())]),
        (Concern.NOTHING_SAID, lambda samples: samples[: RATE // 2]),
        (Concern.NOTHING_SAID, lambda samples: samples[:0]),
        (Concern.NOTHING_SAID, lambda samples: samples * np.nan),
        (Concern.TOO_LONG, lambda samples: np.tile(samples, 20)),
    ],
)
def test_bad_sound_is_refused_by_name_even_in_the_first_take(grown, empty, concern, spoil):
    samples, text = take_of(grown)
    verdict = judge(empty, spoil(samples), RATE, text)
    assert verdict.is_refused
    assert concerns(verdict) == {concern}


def test_an_overflow_is_a_dropout(grown):
    samples, text = take_of(grown)
    assert concerns(judge(grown, samples, RATE, text, overflows=1)) == {Concern.DROPOUT}


@pytest.mark.parametrize(
    ("said", "prompted", "words", "wording"),
    [
        ("person", "monkey", {"monkey"}, "changed or added"),
        ("only", "only happy", {"happy"}, "missing"),
        ("currently ", "", {"are", "the"}, "changed or added"),
    ],
)
def test_a_word_that_differs_is_named(grown, said, prompted, words, wording):
    samples, text = take_of(grown)
    (finding,) = judge(grown, samples, RATE, text.replace(said, prompted)).findings
    assert finding.refuses
    assert finding.word in words
    assert wording in finding.message


@pytest.mark.parametrize(
    ("strength", "prompted", "refuses"), [(1.2, "monkey", False), (2, "monkey", True), (2, "Monkey", False)]
)
def test_only_strong_evidence_refuses_a_word_and_a_name_needs_more(grown, monkeypatch, strength, prompted, refuses):
    monkeypatch.setattr(slip_limits.SlipFinder, "strength", lambda *_: strength)
    samples, text = take_of(grown)
    verdict = judge(grown, samples, RATE, text.replace("person", prompted))
    assert verdict.is_refused == refuses
    assert "“monkey”" in verdict.messages[0]


def test_a_capital_inside_a_sentence_marks_a_name():
    assert names_in("Then I met Émile, Ann’s son. He said I'm late.") == {"émile", "ann's"}


def test_a_pace_too_slight_for_five_takes_is_noticed_over_more():
    usual = UsualDelivery(np.zeros(4), np.full(4, 0.2), 60)
    faster = 0.22 * np.eye(4)[PACE]
    assert not list(usual.drift([faster] * 5))
    assert [finding.concern for finding in usual.drift([faster] * 12)] == [Concern.PACE]
    assert not list(usual.drift([faster] * 10 + [0 * faster] * 2))


def test_a_word_of_guessed_pronunciation_is_said_to_be_unchecked(grown):
    samples, text = take_of(grown)
    verdict = judge(grown, samples, RATE, text.replace("person", "purrsun"))
    assert not verdict.is_refused
    assert verdict.unchecked


def test_a_young_voice_checks_only_the_length_and_says_so(grown, empty):
    samples, text = take_of(grown)
    for _ in range(2):
        prepare(empty)
        verdict = judge(empty, samples, RATE, text)
        assert not verdict.findings
        assert "not checked yet" in verdict.messages[-1]
        assert judge(empty, samples, RATE, f"{text} " * 3).is_refused
        name = store.new_utterance_name(empty)
        write_wav(path := store.new_take_path(empty, name, text), samples, RATE)
        store.keep_take(empty, name, text, path, (verdict.start, verdict.end))
        empty.voice()


def test_a_lower_level_brings_advice_once_it_lasts(grown):
    samples, text = take_of(grown)
    verdicts = [judge(grown, gain * samples, RATE, text) for gain in (1, 1, 0.3, 0.3, 0.3, 1)]
    assert [Concern.LEVEL in concerns(each) for each in verdicts[2:]] == [False, False, True, False]
    assert "quieter" in verdicts[4].messages[0]
    assert not verdicts[4].is_refused


def test_one_lively_sentence_is_not_drift():
    plain, lively = np.zeros(4), 6 * np.eye(4)[PITCH]
    usual = UsualDelivery.of(list(np.random.default_rng(0).normal(0, 0.05, (20, 4))))
    assert not list(usual.drift([plain, plain, lively]))
    assert [finding.concern for finding in usual.drift([plain, lively, lively, lively])] == [Concern.PITCH]


def test_the_room_check_passes_a_quiet_room_and_names_what_is_wrong_with_others(grown):
    samples = 0.7 * take_of(grown)[0]
    good = check_room(samples, RATE)
    assert good.is_good
    assert not good.findings
    assert good.signal_to_noise_db > 35
    assert concerns(check_room(take_of(grown, noise=0.03)[0], RATE)) == {Concern.NOISE}
    assert concerns(check_room(hummed(samples), RATE)) == {Concern.HUM}
    assert "muted" in check_room(np.zeros(RATE), RATE).messages[0]
    assert "noise suppression" in check_room(0.7 * take_of(grown, noise=0)[0], RATE).messages[0]
