"""Fits weights from good and poor starts, and measures word errors and pitch on other sentences before and after."""

import argparse
from pathlib import Path

from benchmarks.building import built
from benchmarks.pitch_steps import praat_pitch
from benchmarks.recognition import word_errors
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.formats.sentences import read_sentences
from workbench.tuning.fitting import fit_weights

POOR = {"target.word_position": 4, "target.distant_phone": 2, "join.energy": 3}


def start_named(name):
    """Returns a built-in preset, or for `poor` the default with three arbitrary weights in place of its own."""
    if name != "poor":
        return builtin_preset(name)
    default = builtin_preset("default")
    none = {f"{section}.{key}": 0 for section in ("target", "join") for key in getattr(default, section)}
    return default.changed(none | POOR)


def measured(voice, preset, texts):
    sounds = [(speak(voice, Request(text), preset).samples, voice.rate) for text in texts]
    pitch = praat_pitch(sounds)
    return (
        f"{word_errors(texts, sounds):.1f}% word errors, {pitch.steps_per_minute:.0f} pitch steps a minute, "
        f"range {pitch.range_semitones:.2f} semitones"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus or a project")
    parser.add_argument("--sentences", type=Path, default=Path(__file__).with_name("sentences.txt"))
    parser.add_argument("--count", type=int, help="use only the first so many sentences")
    parser.add_argument("--starts", nargs="+", default=["poor", "plain", "default"])
    parser.add_argument("--seconds", type=float, default=120)
    options = parser.parse_args()
    texts = read_sentences(options.sentences)[: options.count]
    with built(options.corpus) as project:
        for name in options.starts:
            start = start_named(name)
            fit = fit_weights(project, start, options.seconds)
            print(f"From {name}: {fit.as_text()}", flush=True)
            for side, preset in (("before", start), ("after", fit.preset)):
                print(f"  {side:7}{measured(project.voice(), preset, texts)}", flush=True)


if __name__ == "__main__":
    main()
