"""The condition of each recording: its noise, hum and bandwidth, and the pitch and timbre of its voice.

These are measured from the cached analyses, and are kept in one file beside them.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple

import numpy as np

from workbench.arrays import Array
from workbench.dsp.cepstra import CEPSTRUM_ORDER
from workbench.dsp.condition.background import measure_background
from workbench.dsp.framing import FRAMES_PER_S
from workbench.engine.units.features import CEPSTRA, ENERGY, LOG_F0
from workbench.errors import FileError
from workbench.formats.bundle import Bundle, read_bundle, write_bundle
from workbench.progress import Progress, in_parallel, silent
from workbench.project.recordings.analysis import Analysis
from workbench.project.recordings.utterances import Utterances

CONDITION = np.dtype(
    [
        *((name, "<f4") for name in ("noise_db", "hum_db", "hum_hz", "bandwidth_hz", "loud_s", "log_f0")),
        ("timbre", "<f4", CEPSTRUM_ORDER),
    ]
)
"""The fields of `Background`, then the length of the loud frames, and their median log F0 and mean cepstrum."""
_VERSION = 2
_KIND = "conditions"
_LOUD_DB = -12.0


def conditions_of(utterances: Utterances, names: Sequence[str], progress: Progress = silent) -> Array:
    """Returns a `CONDITION` for each of these analysed recordings, and measures those that are not yet known."""
    return conditions_by_digest(utterances, [utterances.catalogue.records[name].digest for name in names], progress)


def conditions_by_digest(utterances: Utterances, digests: Sequence[str], progress: Progress = silent) -> Array:
    cache, path, known = utterances.cache, utterances.cache.folder / _KIND, {}
    with suppress(FileError, KeyError, ValueError):
        bundle = read_bundle(path, _KIND, _VERSION, is_cache=False)
        known = dict(zip(bundle.facts["digests"], bundle.arrays["rows"], strict=True))

    def measure(digest: str) -> tuple[str, Array]:
        return digest, measure_condition(cache.get(digest), utterances.speaker.rate)

    if missing := sorted(set(digests) - known.keys()):
        known |= dict(in_parallel(measure, missing, "Measuring noise and hum", progress))
        with suppress(FileError):
            arrays = {"rows": np.array(list(known.values()))}
            write_bundle(path, Bundle(_KIND, _VERSION, {"digests": list(known)}, arrays))
    return np.array([known[digest] for digest in digests], "<f4").reshape(-1).view(CONDITION)


def measure_condition(analysis: Analysis, rate: int) -> Array:
    """Returns the numbers of one `CONDITION`, as a plain row."""
    background = measure_background(analysis.audio * np.float32(1 / 32768), rate)
    loud = analysis.frames[analysis.frames[:, ENERGY] > _LOUD_DB]
    voice = len(loud) / FRAMES_PER_S, np.median(loud[:, LOG_F0]), *loud[:, CEPSTRA].mean(axis=0)
    return np.array([*astuple(background), *voice], "<f4")
