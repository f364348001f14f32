"""Small tests made of tones, for the exported page and the files that come back from it."""

import json

import numpy as np

from workbench.formats.sound.wav_file import write_wav
from workbench.listening.model import Design, Kind, ListeningTest, Source, Stimulus, System
from workbench.project.project import Project

RATE = 16000
PITCHES_HZ = {"zephyr": 400, "quokka": 800, "marmot": 1600}
SENTENCES = ("Purple walruses juggle.", "Nine kettles whistled.", "Gravel hums at dusk.")


def tone(hz, duration_s=0.04):
    return (0.2 * np.sin(2 * np.pi * hz * np.arange(int(duration_s * RATE)) / RATE)).astype(np.float32)


def tiny_project(folder):
    write_wav(folder / "corpus" / "tone.wav", tone(200, 0.5), RATE)
    (folder / "corpus" / "tone.lab").write_text("#\n0.1 125 pau\n0.4 125 a\n0.5 125 pau\n")
    return Project.create(folder / "project", folder / "corpus", "none")


def add_test(store, kind, **changes):
    """Each system is a pitch, so a sound tells which system it came from."""
    names = list(PITCHES_HZ)[: 3 if kind is Kind.MUSHRA else 2]
    settings = {
        "name": f"Trial run {kind.value}",
        "systems": tuple(System(name, Source.FOLDER, f"/voices/{name}") for name in names),
        "sentences": SENTENCES[: 3 if kind is Kind.TYPING else 2],
        "reference": names[0] if kind is Kind.MUSHRA else "",
        "practice_trials": 1,
    }
    design = Design(kind=kind, **settings | changes)
    audio = {(name, at): tone(PITCHES_HZ[name]) for name in names for at in range(len(design.sentences))}
    stimuli = tuple(Stimulus(*place, len(samples) / RATE) for place, samples in audio.items())
    test = ListeningTest(f"secret-key-{len(store.tests())}", design, stimuli, RATE)
    store.add(test, audio)
    return test


def page_data(index):
    return json.loads((index.parent / "test.js").read_text().removeprefix("const TEST = ").removesuffix(";\n"))
