"""How often faults of sound are named when they are planted in every eighth recording, and how often wrongly.

python -m benchmarks.sound_faults PROJECT... [--other FOLDER_OF_ANOTHER_SPEAKER]
"""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.framing import resample
from workbench.formats.sound.audio_file import AUDIO_SUFFIXES, Sound, read_audio
from workbench.project.checks.sound import Fault, judge_sound
from workbench.project.project import Project
from workbench.project.recordings.analysis import analyse
from workbench.project.recordings.conditions import CONDITION, measure_condition

_MOST_PLANTED = 40


def hiss(samples: Floats, rate: int, below_db: float = 12) -> Floats:
    return samples + np.random.default_rng(len(samples)).normal(0, samples.std() / 10 ** (below_db / 20), len(samples))


def hum(samples: Floats, rate: int, mains_hz: float = 50) -> Floats:
    """Adds three harmonics, a little off the nominal frequency, that together are 20 dB below the recording."""
    phase = 2 * np.pi * (mains_hz + 0.05) * np.arange(len(samples)) / rate
    lines = np.sin(phase) + 0.5 * np.sin(2 * phase) + 0.5 * np.sin(3 * phase)
    return np.asarray(samples + 0.1 * samples.std() * lines / lines.std())


def telephone(samples: Floats, rate: int) -> Floats:
    return resample(resample(samples, rate, 8000), 8000, rate)


def lowered(samples: Floats, rate: int) -> Floats:
    return resample(samples, rate, round(1.35 * rate))


def measure(project: Project, others: list[Path]) -> None:
    settings, utterances = project.analysis_settings, project.utterances
    rate, digests = settings.rate, [project.catalogue.records[name].digest for name in utterances.names()]
    analyses, began = [utterances.cache.get(digest) for digest in digests], time.process_time()
    clean = np.array([measure_condition(each, rate) for each in analyses])
    found, remarks = judge_sound(clean.reshape(-1).view(CONDITION))
    alarms = np.count_nonzero(~np.isnan(found).all(axis=1))
    print(f"{project.folder.name}: {alarms} of {len(clean)} flagged, {remarks}, {time.process_time() - began:.1f} s")
    unused = iter(others)
    plants: dict[str, tuple[Fault, Callable[[Floats, int], Floats]]] = {
        "hiss 12 dB down": (Fault.NOISE, hiss),
        "hiss 20 dB down": (Fault.NOISE, lambda samples, rate: hiss(samples, rate, 20)),
        "hum at 50 Hz": (Fault.HUM_50, hum),
        "hum at 60 Hz": (Fault.HUM_60, lambda samples, rate: hum(samples, rate, 60)),
        "through 8 kHz": (Fault.BANDWIDTH, telephone),
        "slowed by 1.35": (Fault.SPEAKER, lowered),
    }
    if others:
        plants["another speaker"] = Fault.SPEAKER, lambda samples, rate: _read_at(next(unused), rate)
    chosen = range(5, len(clean), 8)[:_MOST_PLANTED]
    for title, (fault, change) in plants.items():
        rows = clean[: chosen[-1] + 3].copy()
        for at in chosen:
            sound = Sound(change(analyses[at].audio / np.float32(32768), rate).astype(np.float32), rate)
            rows[at] = measure_condition(analyse(sound, settings), rate)
        named = ~np.isnan(judge_sound(rows.reshape(-1).view(CONDITION))[0][chosen, fault])
        print(f"  {title}: {named.sum()} of {len(chosen)} named")


def _read_at(path: Path, rate: int) -> Floats:
    sound = read_audio(path)
    return resample(sound.samples, sound.rate, rate)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("projects", type=Path, nargs="+")
    parser.add_argument("--other", type=Path, help=f"a folder with {_MOST_PLANTED} recordings of another speaker")
    options = parser.parse_args()
    others = sorted(path for path in options.other.iterdir() if path.suffix in AUDIO_SUFFIXES) if options.other else []
    for folder in options.projects:
        with Project(folder, read_only=True) as project:
            measure(project, others)


if __name__ == "__main__":
    main()
