"""One hour against ten. Both corpora are made by perturbing a real one in speed, level and noise. Needs a display.

They are written at 32 kHz, so that the larger one's audio passes 2 GB.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

from benchmarks.building import built
from benchmarks.commands import build_project, run_command
from benchmarks.responsiveness import TEXT, label_edits
from benchmarks.start_up import window_start
from benchmarks.windowing import summary, window_on
from workbench.dsp.framing import resample
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.formats.labels import write_labels
from workbench.formats.sentences import read_sentences
from workbench.formats.wav_file import write_wav
from workbench.progress import in_parallel, silent
from workbench.project.project import Project

RATE = 32000


def make_corpus(source, folder, hours):
    names, records, rate = source.utterances.names(), source.catalogue.records, source.analysis_settings.rate
    count = round(len(names) * hours * 3600 * rate / sum(records[name].sample_count for name in names))

    def write(number):
        utterance, rng = source.utterance(names[number % len(names)]), np.random.default_rng(number)
        stretch, path = int(rng.integers(94, 107)) / 100, folder / f"{number // 1000:02d}" / f"{number:05d}"
        samples = resample(utterance.samples(), rate, round(RATE * stretch)) * rng.uniform(0.6, 1)
        write_wav(path.with_suffix(".wav"), samples + 2e-4 * rng.standard_normal(len(samples), np.float32), RATE)
        write_labels(path.with_suffix(".lab"), [utterance.labels.tier(rate / stretch)], "xlabel", RATE)
        path.with_suffix(".txt").write_text(utterance.script.text)

    list(in_parallel(write, range(count), "", silent))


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


def measure(folder):
    preset, texts = builtin_preset("default"), read_sentences(Path(__file__).with_name("sentences.txt"))
    with Project(folder, read_only=True) as project:
        voice = project.voice()
        sentence_s = best_of(5, lambda: [speak(voice, Request(text), preset) for text in texts]) / len(texts)
        print(f"  {len(voice.names):,} utterances, {voice.audio.nbytes / 1e9:.2f} GB of audio")
    print(f"  a sentence: {1000 * sentence_s:.1f} ms")
    say_s = min(run_command("say", folder, TEXT, "-o", folder.with_suffix(".wav")).seconds for _ in range(3))
    print(f"  say, in a new process: {say_s:.2f} s")
    print(f"  window usable: {min(window_start(folder) for _ in range(3)):.2f} s")
    with window_on(folder) as user:
        user.speak(TEXT)
        print("  label edit to sound:", summary(label_edits(user)))
        user.keys("Ctrl+1")
        print("  scrolling the corpus list:", scrolling(user.view.label.corpus.table))
        print("  scrolling the queue:", scrolling(user.view.label.queue.table))
        print(f"  filtering the list: {1000 * best_of(1, lambda: user.view.label.corpus.filter.setText('the')):.0f} ms")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a labelled English corpus or project")
    parser.add_argument("folder", type=Path, help="needs 10 GB; what is already made there is used again")
    options = parser.parse_args()
    for hours in (1, 10):
        corpus, project = options.folder / f"corpus-{hours}", options.folder / f"project-{hours}"
        print(f"{hours} h", flush=True)
        if not corpus.exists():
            with built(options.corpus) as source:
                make_corpus(source, corpus, hours)
        if not project.exists():
            print(" ", build_project(project, corpus), flush=True)
        measure(project)


if __name__ == "__main__":
    main()
