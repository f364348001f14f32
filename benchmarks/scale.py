"""How building and using a voice grow with its corpus. The corpora are a real one, varied in speed, level and noise.

Each size has three steps: making the corpus, building its project, and using that. What is already made is used again.
Only the figures of the window need a display.
"""

import argparse
import shutil
import time
import wave
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

from benchmarks.building import built
from benchmarks.commands import build_project, run_command
from benchmarks.growth import spoken, written
from benchmarks.responsiveness import TEXT, label_edits
from benchmarks.start_up import window_start
from benchmarks.windowing import summary, window_on
from workbench.dsp.framing import resample
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.formats.labels import write_labels
from workbench.formats.sentences import read_sentences
from workbench.formats.sound.wav_file import to_pcm16
from workbench.progress import in_parallel, silent
from workbench.project.project import Project
from workbench.project.takes.store import keep_take

_STRETCHES = (0.94, 0.98, 1.02, 1.06)


def make_corpus(source, folder, hours, rate):
    """Writes copies of the source's utterances. Each has its own level and noise, so no two share an analysis."""
    names, records, own_rate = source.utterances.names(), source.catalogue.records, source.analysis_settings.rate
    count = round(len(names) * hours * 3600 * own_rate / sum(records[name].sample_count for name in names))
    noise = 2e-4 * np.random.default_rng(0).standard_normal(2**22, np.float32)
    partial = folder.with_name(f"{folder.name}.part")
    shutil.rmtree(partial, ignore_errors=True)
    for thousand in range(count // 1000 + 1):
        (partial / f"{thousand:02d}").mkdir(parents=True)

    def write_copies(first):
        utterance, made = source.utterance(names[first]), {}
        for number in range(first, count, len(names)):
            rng, path = np.random.default_rng(number), partial / f"{number // 1000:02d}" / f"{number:05d}"
            if (stretch := rng.choice(_STRETCHES)) not in made:
                write_labels(path.with_suffix(".lab"), [utterance.labels.tier(own_rate / stretch)], "xlabel", rate)
                samples = resample(utterance.samples(), own_rate, round(rate * stretch))
                made[stretch] = samples, path.with_suffix(".lab").read_bytes()
            samples, labels = made[stretch]
            hiss = np.resize(noise[rng.integers(len(noise) // 2) :][: len(samples)], len(samples))
            with wave.open(str(path.with_suffix(".wav")), "wb") as file:
                file.setparams((1, 2, rate, len(samples), "NONE", ""))
                file.writeframes(to_pcm16(samples * rng.uniform(0.6, 1) + hiss).tobytes())
            path.with_suffix(".lab").write_bytes(labels)
            path.with_suffix(".txt").write_text(utterance.script.text)

    list(in_parallel(write_copies, range(min(count, len(names))), "", silent))
    partial.rename(folder)


def best_of(count, work):
    times_s = []
    for _ in range(count):
        start = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - start)
    return min(times_s)


def scrolling(table):
    bar, times_s = table.verticalScrollBar(), []
    for position in np.linspace(1, bar.maximum(), 40).astype(int).tolist():
        times_s.append(best_of(1, lambda position=position: (bar.setValue(position), QApplication.processEvents())))
    return summary(times_s)


def show(what, figure):
    print(f"  {what}: {figure}", flush=True)


def measure_speech(folder):
    preset, texts = builtin_preset("default"), read_sentences(Path(__file__).with_name("sentences.txt"))
    start = time.perf_counter()
    with Project(folder, read_only=True) as project:
        voice = project.voice()
        show("opening", f"{time.perf_counter() - start:.2f} s")
        show("size", f"{len(voice.names):,} utterances, {voice.audio.nbytes / 1e9:.2f} GB of audio")
        sentence_s = best_of(3, lambda: [speak(voice, Request(text), preset) for text in texts]) / len(texts)
    show("a sentence", f"{1000 * sentence_s:.1f} ms")
    say_s = min(run_command("say", folder, TEXT, "-o", folder.with_suffix(".wav")).seconds for _ in range(2))
    show("say, in a new process", f"{say_s:.2f} s")


def measure_changes(folder):
    """Times edits and takes until they are in the voice. The project is too big to copy, so they are undone."""
    with Project(folder) as project:
        project.voice()
        project.prepare_for_edits()
        utterances, edits_s, takes_s = spoken(project, 5), [], []
        for utterance in utterances:
            bounds = list(utterance.labels.bounds)
            bounds[2] += 1
            project.save("Move a boundary", replace(utterance, labels=replace(utterance.labels, bounds=tuple(bounds))))
            edits_s.append(best_of(1, project.voice))
        show("a label edit reaches the voice", summary(edits_s))
        for utterance in utterances[:3]:
            keep_take(*written(project, utterance))
            takes_s.append(best_of(1, project.voice))
        show("a take joins the voice", summary(takes_s))
        for _ in (*edits_s, *takes_s):
            project.history.undo()
        project.voice()


def measure_window(folder):
    show("window usable", f"{min(window_start(folder) for _ in range(2)):.2f} s")
    with window_on(folder) as user:
        user.speak(TEXT)
        show("label edit to sound", summary(label_edits(user)))
        user.keys("Ctrl+1")
        show("scrolling the corpus list", scrolling(user.view.label.corpus.table))
        show("scrolling the queue", scrolling(user.view.label.queue.table))
        show("filtering the list", f"{1000 * best_of(1, lambda: user.view.label.corpus.filter.setText('the')):.0f} ms")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a labelled English corpus or project")
    parser.add_argument("folder", type=Path, help="needs 0.35 GB for each hour at 16 kHz, and 0.2 more for the window")
    parser.add_argument("--hours", type=float, nargs="+", default=[1, 10], help="the sizes of the corpora")
    parser.add_argument("--rate", type=int, default=16000, help="the corpora's sample rate in Hz")
    parser.add_argument("--corpora-only", action="store_true", help="make the corpora, and stop")
    parser.add_argument("--no-window", action="store_true", help="leave out the figures of the window")
    options = parser.parse_args()
    for hours in options.hours:
        corpus, project = (options.folder / f"{kind}-{hours:g}h-{options.rate}" for kind in ("corpus", "project"))
        print(f"{hours:g} h at {options.rate:,} Hz", flush=True)
        if not corpus.exists():
            start = time.perf_counter()
            with built(options.corpus) as source:
                make_corpus(source, corpus, hours, options.rate)
            show("making the corpus", f"{time.perf_counter() - start:.0f} s")
        if options.corpora_only:
            continue
        if not project.exists():
            show("building", build_project(project, corpus))
        measure_speech(project)
        if not options.no_window:
            measure_window(project)
        measure_changes(project)


if __name__ == "__main__":
    main()
