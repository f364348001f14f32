"""Joins the clips of an LJSpeech corpus into one chapter, and measures the voice that is built from that.

The reader first says three clips from the middle, as a preamble, and then skips every third of the clips that are whole
sentences. The text is all the clips' text, as wrapped prose.
"""

import argparse
import tempfile
import textwrap
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.building import built
from benchmarks.commands import build_project
from benchmarks.recognition import word_errors
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.formats.sentences import read_sentences
from workbench.formats.sound.audio_file import read_audio
from workbench.project.corpus import scan_corpus

SLACK_S = 0.3


@dataclass(frozen=True)
class Clip:
    start_s: float
    end_s: float
    text: str


def write_chapter(entries, folder, copies):
    """Returns where each clip that is read from the text lies. Each copy is quieter, so that none is cached."""
    whole = [
        at for at in range(1, len(entries)) if entries[at - 1].text.endswith(".") and entries[at].text.endswith(".")
    ]
    skipped, middle = whole[1::3], len(entries) // 2
    sounds, clips = [read_audio(entry.audio) for entry in entries], []
    folder.mkdir()
    with soundfile.SoundFile(folder / "chapter.wav", "w", sounds[0].rate, 1) as file:
        file.write(np.concatenate([sound.samples for sound in sounds[middle : middle + 3]]))
        for copy in range(copies):
            for at, (entry, sound) in enumerate(zip(entries, sounds, strict=True)):
                if at not in skipped:
                    start_s = file.frames / sound.rate
                    clips.append(Clip(start_s, start_s + sound.duration_s, entry.text))
                    file.write(sound.samples * 0.98**copy)
    paragraph = textwrap.fill(" ".join(entry.text for entry in entries), 72, break_on_hyphens=False)
    (folder / "chapter.txt").write_text("\n\n".join([paragraph] * copies), encoding="utf-8")
    print(f"{clips[-1].end_s / 60:.1f} minutes, with {len(skipped) * copies} sentences skipped")
    return clips


def is_in_place(record, clips):
    """Says whether an utterance's text is in the clips that it covers, and whether the edges that they share agree."""
    start_s, end_s = record.stretch.start_s, record.stretch.end_s
    covered = [clip for clip in clips if clip.end_s > start_s + SLACK_S and clip.start_s < end_s - SLACK_S]
    text = " ".join(clip.text for clip in covered)
    return (
        record.text in text
        and start_s > covered[0].start_s - SLACK_S
        and (not text.startswith(record.text) or abs(start_s - covered[0].start_s) < SLACK_S)
        and (not text.endswith(record.text) or abs(end_s - covered[-1].end_s) < SLACK_S)
    )


def errors_of(path, texts):
    with built(path) as project:
        spoken = [speak(project.voice(), Request(text), builtin_preset("default")) for text in texts]
    return word_errors(texts, [(each.samples, each.rate) for each in spoken])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="consecutive clips of one book")
    parser.add_argument("--copies", type=int, default=1, help="how many times the chapter is read")
    parser.add_argument("--sentences", type=Path, help="count both voices' word errors on the first 100 of these")
    parser.add_argument("--project", type=Path, help="a project of the clips, if there is one already")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        corpus, folder = Path(name) / "corpus", Path(name) / "project"
        clips = write_chapter(scan_corpus(options.corpus).entries, corpus, options.copies)
        print(build_project(folder, corpus), flush=True)
        with built(folder) as project:
            records = [record for record in project.catalogue.records.values() if not record.problem]
        right = [record for record in records if is_in_place(record, clips)]
        share = sum(len(each.text.split()) for each in right) / sum(len(each.text.split()) for each in clips)
        print(
            f"{len(records)} utterances, {len(right)} in the right place, with {share:.1%} of the words that were read"
        )
        if options.sentences:
            texts = read_sentences(options.sentences)[:100]
            print(f"word errors of the chapter's voice: {errors_of(folder, texts):.1f}%", flush=True)
            print(f"word errors of the clips' voice: {errors_of(options.project or options.corpus, texts):.1f}%")


if __name__ == "__main__":
    main()
