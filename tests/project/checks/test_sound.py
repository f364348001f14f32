import shutil
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.sound_faults import hiss, hum, lowered, telephone
from tests.material import demo_speech
from workbench.dsp.condition.background import measure_background
from workbench.dsp.condition.offset import has_offset, without_offset
from workbench.dsp.framing import resample
from workbench.engine.preset import builtin_preset
from workbench.formats.sound.audio_file import read_audio
from workbench.formats.sound.wav_file import write_wav
from workbench.project.checks.sound import survey_sound
from workbench.project.corpus_export import export_corpus
from workbench.project.project import Project
from workbench.project.recordings import analysis
from workbench.project.recordings.utterance import Review
from workbench.project.reports.import_report import import_report
from workbench.project.reports.review_queue import review_queue, usage_by

PLANTED = {
    "take_03": (hiss, "is noisy"),
    "take_08": (hum, "hum at 50 Hz"),
    "take_13": (lambda samples, rate: hum(samples, rate, 60), "hum at 60 Hz"),
    "take_18": (telephone, "no speech above 4.0 kHz"),
    "take_23": (lambda samples, rate: resample(samples, rate, round(rate / 1.35)), "another speaker"),
    "take_27": (lowered, "narrow bandwidth"),
}


def spoil(corpus, change, names="*"):
    for path in sorted(corpus.glob(f"wav/{names}.wav")):
        write_wav(path, change(0.7 * read_audio(path).samples, 16000), 16000)


@pytest.fixture(scope="module")
def spoilt(small_corpus_original, tmp_path_factory):
    corpus = shutil.copytree(small_corpus_original, tmp_path_factory.mktemp("spoilt") / "corpus")
    for name, (change, _) in PLANTED.items():
        spoil(corpus, change, name)
        (corpus / f"lab/{name}.lab").unlink()
    with Project.create(corpus.parent / "project", corpus) as project:
        project.build()
        yield project


@pytest.mark.parametrize("name", PLANTED)
def test_a_fault_of_sound_is_named_and_nothing_else_is_blamed(spoilt, name):
    (suspect,) = (each for each in review_queue(spoilt) if each.utterance == name)
    (note,) = (each for each in import_report(spoilt).skipped if name in each.subject)
    assert suspect.topic == "recording"
    assert all(PLANTED[name][1] in text and "transcript" not in text for text in (suspect.reason, note.reason))


def test_an_exported_corpus_lacks_the_bad_recordings_that_nobody_accepted(spoilt, tmp_path):
    utterance = spoilt.utterance("take_18")
    spoilt.save("Accept", replace(utterance, review=Review(accepted=((0, utterance.sample_count),))))
    export = export_corpus(spoilt, tmp_path / "out")
    spoilt.save("Reject", utterance)
    written = {path.stem for path in tmp_path.glob("out/wavs/*")}
    assert spoilt.catalogue.records.keys() - written == PLANTED.keys() - {"take_18"}
    assert f"avoids their sound (the review queue says why): {len(PLANTED) - 1} utterances" in export.as_text()
    assert export.unused == 0


@pytest.mark.parametrize("preset", ["default", "plain"])
def test_the_voice_avoids_a_bad_recording_until_it_is_accepted(spoilt, preset):
    utterance = spoilt.utterance("take_08")

    def units_used():
        return len(usage_by(spoilt.voice(), [utterance.record.text], builtin_preset(preset)).get("take_08", ()))

    assert units_used() == 0
    spoilt.save("Accept", replace(utterance, review=Review(accepted=((0, utterance.sample_count),))))
    used, report = units_used(), import_report(spoilt).as_text()
    spoilt.history.undo()
    assert used > 10
    assert "take_08" not in report


def test_clean_recordings_are_not_flagged(demo_folder):
    with Project(demo_folder, read_only=True) as project:
        survey = survey_sound(project.utterances)
    assert len(set(survey.faults.keys)) < 0.01 * len(survey.names)
    assert not survey.remarks


def test_what_the_whole_corpus_has_is_said_once_and_not_avoided(small_corpus, tmp_path):
    spoil(small_corpus, lambda samples, rate: telephone(hiss(samples, rate, 18), rate))
    with Project.create(tmp_path / "project", small_corpus) as project:
        project.build()
        report = import_report(project).as_text()
        assert not len(project.judge.sound_faults.keys)
    assert report.count("is noisy") == report.count("narrow bandwidth") == 1


def test_a_low_rate_that_is_merely_the_commonest_is_not_the_project_s(small_corpus, tmp_path):
    for number, path in enumerate(sorted(small_corpus.glob("wav/*.wav"))):
        rate = (8000, 16000, 8000, 22050, 24000)[number % 5]
        write_wav(path, resample(read_audio(path).samples, 16000, rate), rate)
    with Project.create(tmp_path / "project", small_corpus) as project:
        assert project.build().rate == 16000
        assert sum("narrow bandwidth" in each.reason for each in review_queue(project)) == 12


@pytest.mark.parametrize(("first", "last"), [(0.12, 0.12), (-0.01, -0.01), (0.0, 0.05)])
def test_an_offset_is_removed_and_a_clean_recording_is_untouched(first, last):
    speech = demo_speech()
    assert without_offset(speech, 16000) is speech
    centred = without_offset(speech + np.linspace(first, last, len(speech), dtype=np.float32), 16000)
    assert np.abs(centred - speech).max() < 0.004


def test_a_cached_analysis_with_an_offset_is_made_again_without_the_corpus(small_corpus, tmp_path, monkeypatch):
    spoil(small_corpus, lambda samples, rate: samples + 0.1, "take_0?")
    with monkeypatch.context() as patch, Project.create(tmp_path / "project", small_corpus) as project:
        patch.setattr(analysis, "without_offset", lambda samples, rate: samples)
        project.build()
        labels = project.utterance("take_01").labels
        assert has_offset(project.utterance("take_01").samples(), 16000)
    for folder in (small_corpus, *tmp_path.glob("project/cache/voice-*")):
        shutil.rmtree(folder)
    with Project(tmp_path / "project") as project:
        project.voice()
        assert abs(project.utterance("take_01").samples().mean()) < 0.001
        assert project.utterance("take_01").labels == labels


def test_a_voice_that_never_pauses_is_not_taken_for_noise_but_hiss_behind_it_is():
    times_s = np.arange(16000) / 16000
    murmur = 0.02 * np.sin(2 * np.pi * 190 * times_s)
    vowels = sum(0.1 * np.sin(2 * np.pi * 190 * harmonic * times_s) for harmonic in range(1, 12))
    speech = (murmur + vowels * (times_s % 0.25 < 0.15)).astype(np.float32)
    assert (
        measure_background(speech, 16000).noise_db < -40 < -26 < measure_background(hiss(speech, 16000), 16000).noise_db
    )
