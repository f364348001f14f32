"""Accuracy and speed of pitch marking against glottal closures taken from a laryngograph.

The reference folder holds a folder per speaker, with NAME.txt (a time in seconds per line) for each recording.
"""

import argparse
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from workbench.dsp.pitch.marks import detect_marks, find_marks
from workbench.dsp.pitch.tracking import find_pitch_range, track_pitch

LONGEST_CYCLE_S = 0.02


@dataclass(frozen=True)
class Recording:
    samples: np.ndarray
    rate: int
    closures_s: np.ndarray


@dataclass(frozen=True)
class Score:
    identified: float
    missed: float
    spread_ms: float
    bias_ms: float
    mark_ratio: float

    def __str__(self):
        return (
            f"identified {self.identified:.2%}  missed {self.missed:.2%}  spread {self.spread_ms:.3f} ms  "
            f"bias {self.bias_ms:+.2f} ms  marks {self.mark_ratio - 1:+.1%}"
        )


def load_speaker(folder, audio_folders):
    audio = {path.stem: path for root in [*audio_folders, folder] for path in root.rglob("*.flac")}
    return [
        Recording(*soundfile.read(audio[path.stem], dtype="float32"), np.loadtxt(path))
        for path in sorted(folder.glob("*.txt"))
    ]


def score(recordings, marks):
    """A cycle is identified if exactly one mark falls between the midpoints to its neighbours."""
    counts, errors = [], []
    for recording, found in zip(recordings, marks, strict=True):
        times, closures = found.samples / recording.rate, recording.closures_s
        gaps = np.diff(closures)
        inside = (gaps[:-1] <= LONGEST_CYCLE_S) & (gaps[1:] <= LONGEST_CYCLE_S)
        edges = np.searchsorted(times, closures[:-1] + gaps / 2)
        count = np.diff(edges)
        hit = inside & (count == 1)
        counts.append(count[inside])
        errors.append(times[edges[:-1][hit]] - closures[1:-1][hit])
    counts, errors_ms = np.concatenate(counts), 1000 * np.concatenate(errors)
    ratio = sum(len(found.samples) for found in marks) / sum(len(each.closures_s) for each in recordings)
    return Score(np.mean(counts == 1), np.mean(counts == 0), errors_ms.std(), errors_ms.mean(), ratio)


def times_real_time(recordings, pitch_range):
    started = time.process_time()
    for each in recordings:
        find_marks(each.samples, each.rate, track_pitch(each.samples, each.rate, pitch_range))
    return sum(len(each.samples) / each.rate for each in recordings) / (time.process_time() - started)


def report(name, recordings):
    pitch_range = find_pitch_range((each.samples, each.rate) for each in recordings)
    alone = [detect_marks(each.samples, each.rate) for each in recordings]
    together = [detect_marks(each.samples, each.rate, pitch_range) for each in recordings]
    flipped = [detect_marks(-each.samples, each.rate) for each in recordings]
    positive = sum(found.polarity > 0 for found in alone)
    print(f"{name}: {pitch_range.low_hz:g} to {pitch_range.high_hz:g} Hz, polarity +1 in {positive} of {len(alone)}")
    print("  each file alone     ", score(recordings, alone))
    print("    tuning half       ", score(recordings[::2], alone[::2]))
    print("    held-out half     ", score(recordings[1::2], alone[1::2]))
    print("    flipped           ", score(recordings, flipped))
    print("  the speaker's range ", score(recordings, together))
    print(f"  F0 and marks at {times_real_time(recordings, pitch_range):.0f}× real time on one core")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Path)
    parser.add_argument("audio", type=Path, nargs="*", help="folders with FLAC files that are not beside their marks")
    arguments = parser.parse_args()
    for folder in sorted(path for path in arguments.reference.iterdir() if path.is_dir()):
        report(folder.name, load_speaker(folder, arguments.audio))


if __name__ == "__main__":
    main()
