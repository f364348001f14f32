"""How soon a take is in a big voice, what one more recording costs `build`, and how a voice does on its first takes."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from benchmarks.building import built
from workbench.dsp.framing import resample
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.formats.sound.wav_file import write_wav
from workbench.project.project import Project
from workbench.project.takes import store
from workbench.project.takes.growing import create_empty_project
from workbench.speech.phoneset import SILENCE

_MICROPHONE_RATE = 48000
_EARLY_COUNTS = (1, 5, 20, 60)
_CLOSE_S = 0.02


@contextmanager
def timed(times):
    """Appends the wall time and the CPU time of the block, with that of any command that it ran."""
    wall, cpu = time.perf_counter(), sum(os.times()[:4])
    yield
    times.append((time.perf_counter() - wall, sum(os.times()[:4]) - cpu))


def show(what, times):
    (wall, cpu), worst = np.median(times, axis=0), max(wall for wall, _ in times)
    print(f"{what}: {wall:.2f} s ({cpu:.2f} s of CPU)" + f", at worst {worst:.2f} s" * (len(times) > 1), flush=True)


def spoken(project, count):
    names = [name for name, record in project.catalogue.records.items() if record.origin and record.text]
    return [project.utterance(name) for name in names[:count]]


def written(project, utterance, name=None):
    """Writes an utterance as a microphone would, and returns the arguments that keep it as a take."""
    name = name or store.new_utterance_name(project)
    path = store.new_take_path(project, name, utterance.script.text)
    write_wav(path, resample(utterance.samples(), utterance.rate, _MICROPHONE_RATE), _MICROPHONE_RATE)
    return project, name, utterance.script.text, path


def into_a_big_voice(original, folder):
    joins, replacements, opening, refit = [], [], [], []
    utterances = spoken(original, 21)
    with Project(shutil.copytree(original.folder, folder / "big")) as project:
        voice = project.voice()
        print(f"The voice has {voice.recordings['sample_count'].sum() / voice.rate / 60:.0f} minutes.")
        for number, utterance in enumerate(utterances):
            take = written(project, utterance, utterance.name if number > 10 else None)
            with timed(replacements if number > 10 else joins):
                store.keep_take(*take)
                voice = project.voice()
            assert voice.recordings["row_count"][voice.numbers[take[1]]]
    with timed(opening):
        project = Project(folder / "big")
        project.voice()
    with project, timed(refit):
        project.refit()
    show("The first take after opening", joins[:1])
    show("A new take", joins[1:])
    show("A take in place of a recording", replacements)
    show("Opening again", opening)
    show("A refit", refit)


def from_the_command_line(original, folder):
    def run(*arguments):
        subprocess.run([sys.executable, "-m", "workbench", *map(str, arguments)], check=True, capture_output=True)

    corpus = shutil.copytree(original.corpus, folder / "corpus", copy_function=shutil.copyfile)
    held = [corpus / utterance.record.audio for utterance in spoken(original, 5)]
    for path in held:
        path.parent.chmod(0o755)
        path.rename(folder / path.name)
    whole, more, nothing = [], [], []
    with timed(whole):
        run("new", folder / "command", "--corpus", corpus)
        run("build", folder / "command")
    for path in held:
        (folder / path.name).rename(path)
        with timed(more):
            run("build", folder / "command")
    with timed(nothing):
        run("build", folder / "command")
    show("new and build", whole)
    show("build with one more recording", more)
    show("build with nothing new", nothing)


def from_nothing(original, folder):
    """Refits whenever the project asks for it, and compares the takes' boundaries with those of the whole voice."""
    utterances, joins, refits = spoken(original, _EARLY_COUNTS[-1]), [], []
    with create_empty_project(folder / "new", original.language) as project:
        for count, utterance in enumerate(utterances, 1):
            take = written(project, utterance, utterance.name)
            with timed(joins):
                store.keep_take(*take)
                project.voice()
            if project.needs_refit():
                with timed(refits):
                    project.refit()
            if count in _EARLY_COUNTS:
                speak(project.voice(), Request(utterances[-1].script.text), builtin_preset("default"))
                pairs = [(project.utterance(each.name), each) for each in utterances[:count]]
                gaps = np.concatenate([boundary_gaps(*pair) for pair in pairs])
                labelled = sum(new.has_speech for new, _ in pairs)
                print(f"{count} takes: {labelled} labelled, {np.mean(gaps <= _CLOSE_S):.0%} of boundaries within 20 ms")
    show("The very first take", joins[:1])
    show("A later take", joins[1:])
    show(f"Each of {len(refits)} refits", refits)


def boundary_gaps(new, reference):
    """Returns the seconds from the start of each reference phone to the nearest start of the same phone in `new`."""
    starts, phones = np.array(new.labels.bounds[:-1]) / new.rate, np.array(new.labels.phones)
    pairs = zip(reference.labels.phones, reference.labels.bounds, strict=False)
    return [np.abs(starts[phones == p] - at / reference.rate).min(initial=1) for p, at in pairs if p != SILENCE]


def main():
    parts = {"takes": into_a_big_voice, "command": from_the_command_line, "start": from_nothing}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path, help="a corpus or a project")
    parser.add_argument("--only", choices=parts)
    options = parser.parse_args()
    with built(options.path) as original, tempfile.TemporaryDirectory() as folder:
        for name, part in parts.items():
            if options.only in (None, name):
                part(original, Path(folder))


if __name__ == "__main__":
    main()
