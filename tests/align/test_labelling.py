from dataclasses import replace

import numpy as np
import pytest
import soundfile

from tests.material import demo_speech
from workbench.project.build import labelling
from workbench.project.project import Project
from workbench.project.store.catalogue import Origin

SPEECH = {
    "agent-alreadyon": "That agent is already logged on. Please enter your agent number followed by the pound key.",
    "agent-incorrect": "Login incorrect. Please enter your agent number followed by the pound key.",
    "agent-pass": "Please enter your password followed by the pound key.",
    "agent-newlocation": "Please enter a new extension, followed by pound.",
    "agent-loggedoff": "Agent logged off.",
    "auth-thankyou": "Thank you.",
}
FAULTY = {"mute": ("", "no transcript"), "dots": ("...", "no words"), "wordy": ("thank you " * 40, "far too long")}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    corpus = tmp_path_factory.mktemp("corpus")
    (corpus / "wav").mkdir()
    (corpus / "etc").mkdir()
    sounds = {name: demo_speech(name) for name in SPEECH} | dict.fromkeys(FAULTY, demo_speech("auth-thankyou"))
    sounds["tone"] = 0.3 * np.sin(np.arange(24000) * 2 * np.pi * 1000 / 16000)
    texts = SPEECH | {name: text for name, (text, _) in FAULTY.items()} | {"tone": "This is a simple beep."}
    for name, samples in sounds.items():
        soundfile.write(corpus / "wav" / f"{name}.wav", samples, 16000)
    (corpus / "etc" / "txt.done.data").write_text("".join(f'( {name} "{text}" )\n' for name, text in texts.items()))
    with Project.create(tmp_path_factory.mktemp("project"), corpus, "en") as project:
        project.build()
        yield project


def test_a_tiny_corpus_aligns_from_its_script(project):
    assert all(project.catalogue.records[name].origin == Origin.ALIGNED for name in SPEECH)
    utterance = project.utterance("agent-pass")
    phones, bounds = utterance.labels.phones, np.array(utterance.labels.bounds) // 80
    tilts = {phone: utterance.analysis.frames[bounds[at] : bounds[at + 1], 0].mean() for at, phone in enumerate(phones)}
    assert tilts["s"] < min(tilts["aw"], tilts["er"], tilts["n"])


def test_what_will_not_align_is_set_aside_with_the_reason(project):
    records = project.catalogue.records
    for name, (_, reason) in FAULTY.items():
        assert reason in records[name].problem
    assert "does not sound like" in records["tone"].problem
    assert not records["tone"].origin


def test_a_retry_does_not_start_from_scratch(project, monkeypatch):
    monkeypatch.delattr(labelling, "train_from_text")
    record = project.catalogue.records["agent-pass"]
    project.catalogue.update([replace(record, origin=Origin.NONE, problem="it did not fit")])
    labelling.align_unlabelled(project.utterances, ["agent-pass", "tone"], lambda *_: None)
    assert project.catalogue.records["agent-pass"] == record
    assert project.catalogue.records["tone"].problem
