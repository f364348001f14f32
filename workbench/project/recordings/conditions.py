"""The condition of each recording: its noise, hum and bandwidth, and the pitch and timbre of its voice.

These are measured from the cached analyses, and are kept in one file beside them.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import astuple
from functools import partial

import numpy as np

from workbench.arrays import Array
from workbench.dsp.cepstra import CEPSTRUM_ORDER
from workbench.dsp.condition.background import measure_background
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.quantiles import median
from workbench.engine.units.features import CEPSTRA, ENERGY, LOG_F0
from workbench.errors import FileError
from workbench.formats.bundle import Bundle, read_bundle, write_bundle
from workbench.progress import Progress, silent
from workbench.project.recordings.analysis import Analysis
from workbench.project.recordings.analysis_cache import AnalysisCache
from workbench.project.recordings.utterances import Utterances
from workbench.workers import FEWEST_ITEMS, begun, can_fork, in_processes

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
_STAGE = "Measuring noise and hum"
_MOST_AHEAD = 3000
"""A worker's pipe holds about this many results."""
_ahead: dict[AnalysisCache, Iterator[tuple[str, Array]]] = {}
"""The measurements that `measuring_ahead` has begun, and that nobody has asked for yet."""


def conditions_of(utterances: Utterances, names: Sequence[str], progress: Progress = silent) -> Array:
    """Returns a `CONDITION` for each of these analysed recordings, and measures those that are not yet known."""
    return conditions_by_digest(utterances, [utterances.catalogue.records[name].digest for name in names], progress)


def conditions_by_digest(utterances: Utterances, digests: Sequence[str], progress: Progress = silent) -> Array:
    known, measure = _stored(utterances), partial(_measured, utterances)
    if missing := set(digests) - known.keys():
        known |= dict(_ahead.pop(utterances.cache, ()))
        known |= dict(in_processes(measure, sorted(missing - known.keys()), _STAGE, progress, or_threads=True))
        with suppress(FileError):
            arrays = {"rows": np.array(list(known.values()))}
            write_bundle(utterances.cache.folder / _KIND, Bundle(_KIND, _VERSION, {"digests": list(known)}, arrays))
    return np.array([known[digest] for digest in digests], "<f4").reshape(-1).view(CONDITION)


@contextmanager
def measuring_ahead(utterances: Utterances) -> Iterator[None]:
    """Has a worker measure the recordings while the block does other things, so that it need not wait when it asks."""
    digests = {record.digest for record in utterances.catalogue.records.values() if record.digest in utterances.cache}
    missing = sorted(digests - _stored(utterances).keys())[:_MOST_AHEAD] if can_fork() else []
    if len(missing) < FEWEST_ITEMS:
        yield
        return
    with begun(partial(_measured, utterances), missing) as _ahead[utterances.cache]:
        try:
            yield
        finally:
            _ahead.pop(utterances.cache, None)


def _stored(utterances: Utterances) -> dict[str, Array]:
    with suppress(FileError, KeyError, ValueError):
        bundle = read_bundle(utterances.cache.folder / _KIND, _KIND, _VERSION, is_cache=False)
        if bundle.version == _VERSION:
            return dict(zip(bundle.facts["digests"], bundle.arrays["rows"], strict=True))
    return {}


def _measured(utterances: Utterances, digest: str) -> tuple[str, Array]:
    return digest, measure_condition(utterances.cache.get(digest), utterances.speaker.rate)


def measure_condition(analysis: Analysis, rate: int) -> Array:
    """Returns the numbers of one `CONDITION`, as a plain row."""
    background = measure_background(analysis.audio * np.float32(1 / 32768), rate)
    loud = analysis.frames[analysis.frames[:, ENERGY] > _LOUD_DB]
    voice = len(loud) / FRAMES_PER_S, median(loud[:, LOG_F0]), *loud[:, CEPSTRA].mean(axis=0)
    return np.array([*astuple(background), *voice], "<f4")
