"""Measures presets side by side, over the values of a setting and over sizes of the corpus."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from workbench.engine.pipeline import Request
from workbench.engine.preset import Preset
from workbench.engine.storage.export import for_export, limited_to
from workbench.engine.storage.voice_file import stored_arrays, write_voice
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.progress import Progress, silent
from workbench.tuning.measures import speak_all, tabulate, tabulate_pitch
from workbench.tuning.tracked_pitch import speakers_pitch, whole_recordings


@dataclass(frozen=True)
class Sweep:
    key: str
    values: Sequence[str]


def minutes_of(voice: Voice) -> float:
    """A diphone dictionary holds only the end of each of its recordings."""
    samples = int(voice.recordings["sample_count"][voice.recordings["row_count"] > 0].sum())
    return min(samples, len(voice.audio)) / voice.rate / 60


def share_of(voice: Voice, share: float) -> Voice:
    """A seeded choice of the recordings. Each smaller share lies within every larger one."""
    if not 0 < share <= 1:
        raise WorkbenchError(f"a share of the corpus must be above 0 and at most 1, not {share:g}")
    order = np.random.default_rng(0).permutation(np.flatnonzero(voice.recordings["row_count"]))
    return voice if share == 1 else limited_to(voice, order[: max(round(share * len(order)), 1)].tolist())


def evaluate(
    voice: Voice,
    requests: Sequence[Request],
    presets: Sequence[Preset],
    sweep: Sweep | None = None,
    shares: Sequence[float] = (1.0,),
    progress: Progress = silent,
) -> Iterator[dict[str, str | float]]:
    """One row for each size, preset and value."""
    settings = [{sweep.key: value} for value in sweep.values] if sweep else [{}]
    variants = [(preset.changed(setting), setting) for preset in presets for setting in settings]
    speaker = speakers_pitch(voice, progress)
    for part in [share_of(voice, share) for share in shares]:
        sizes: dict[object, dict[str, float]] = {}
        for preset, setting in variants:
            outcomes = speak_all(part, requests, preset, progress)
            measures = tabulate(outcomes) | tabulate_pitch(outcomes, speaker)
            needs = (preset.source, preset.needs)
            if needs not in sizes:
                # A diphone dictionary cannot be exported again.
                can_export = len(whole_recordings(part)) > 0
                sizes[needs] = {"voice_mb": exported_megabytes(part, preset, progress)} if can_export else {}
            yield {"preset": preset.name, **setting, "minutes": minutes_of(part), **sizes[needs], **measures}


def exported_megabytes(voice: Voice, preset: Preset, progress: Progress = silent) -> float:
    contents = for_export(voice, preset, is_only_preset=True, progress=progress)
    if contents.packed is None:
        return sum(array.nbytes for array in stored_arrays(contents).values()) / 1e6
    with tempfile.TemporaryDirectory() as folder:
        write_voice(Path(folder) / "voice", contents)
        return (Path(folder) / "voice").stat().st_size / 1e6
