"""Word errors and load time of a voice that was exported to fit a size, beside those of the whole voice.

python -m benchmarks.small_voice PROJECT [--megabytes 20 5] [--sentences N]
"""

import argparse
import tempfile
import time
from pathlib import Path

from benchmarks.recognition import word_errors
from workbench import load_voice
from workbench.engine.preset import builtin_preset
from workbench.formats.sentences import read_sentences
from workbench.project.edit.tuning_store import kept_sentences
from workbench.project.loaded_voice import export_voice
from workbench.project.project import Project
from workbench.project.reports.pools import builtin_pool
from workbench.project.small_voice import export_small_voice


def timed(work):
    """Returns the wall time and the CPU time of a call, in seconds."""
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - cpu


def measure(path, texts):
    wall_s, cpu_s = min(timed(lambda: load_voice(path)) for _ in range(5))
    voice = load_voice(path)
    errors = word_errors(texts, [(voice.say(text).samples, voice.rate) for text in texts])
    size = path.stat().st_size / 1e6
    print(f"{size:.2f} MB: {errors:.1f}% word errors, loads in {wall_s:.2f} s ({cpu_s:.2f} s of CPU)", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", type=Path)
    parser.add_argument("--megabytes", type=float, nargs="+", default=[20])
    parser.add_argument("--sentences", type=int)
    options = parser.parse_args()
    texts = read_sentences(Path(__file__).with_name("more_sentences.txt"))[: options.sentences]
    with tempfile.TemporaryDirectory() as folder, Project(options.project, read_only=True) as project:
        known = {*kept_sentences(project.history), *(line for _, line in builtin_pool(project.language))}
        if known & set(texts):
            raise SystemExit("The units would be chosen for some of the sentences that are measured.")
        path = Path(folder, "measured.voice")
        for megabytes in options.megabytes:
            start = time.perf_counter()
            print(export_small_voice(project, path, None, megabytes))
            print(f"Exported in {time.perf_counter() - start:.0f} s")
            measure(path, texts)
        export_voice(project, path, builtin_preset("default"))
        measure(path, texts)


if __name__ == "__main__":
    main()
