"""Word errors, run length and speed of presets on a list of English sentences."""

import argparse
import time
from pathlib import Path

from benchmarks.building import built
from benchmarks.recognition import word_errors
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import find_preset
from workbench.formats.sentences import read_sentences


def measure(voice, preset, texts):
    speak(voice, Request(texts[0]), preset)
    start = time.perf_counter()
    spoken = [speak(voice, Request(text), preset) for text in texts]
    speed = sum(synthesis.duration_s for synthesis in spoken) / (time.perf_counter() - start)
    run_length = sum(len(s.path.candidates) for s in spoken) / sum(s.path.runs for s in spoken)
    errors = word_errors(texts, [(synthesis.samples, synthesis.rate) for synthesis in spoken])
    return f"word errors {errors:5.1f}%   ALSS {run_length:5.2f}   {speed:6.0f}x real time"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus or a project")
    parser.add_argument("sentences", type=Path)
    parser.add_argument("presets", nargs="*", default=["default"])
    options = parser.parse_args()
    with built(options.corpus) as project:
        for name in options.presets:
            preset = find_preset(name, project.presets)
            print(f"{name:10} {measure(project.voice(), preset, read_sentences(options.sentences))}", flush=True)


if __name__ == "__main__":
    main()
