"""Finds the best voice file that fits into a number of bytes."""

import math
import tempfile
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.costs.join_codes import JoinCodes
from workbench.engine.storage.compact_audio import compress_audio
from workbench.engine.storage.thinning import diphone_count, rank_phones, thinned
from workbench.engine.storage.voice_file import VoiceFile, stored_arrays, write_voice
from workbench.engine.units.needs import Needs
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.progress import Progress

MEGABYTE = 1_000_000
_COARSENESS = 0.25
_FINER = (0.0, _COARSENESS / 8, _COARSENESS / 4, _COARSENESS / 2)
"""What is tried in turn once every unit fits."""
_MARGIN_S = 0.015
_OPTIONAL_SHARE = 0.05
_MOST_TRIES, _NEAR_ENOUGH = 6, 0.98
_CODES = f"{JoinCodes.__name__}.codes"


class TooSmall(WorkbenchError):
    def __init__(self, limit: int, least: int) -> None:
        self.least_megabytes = math.ceil(100 * least / MEGABYTE) / 100
        super().__init__(
            f"{limit / MEGABYTE:g} MB is too small for every phone, diphone and pinned unit of this voice; "
            f"the least that works is {self.least_megabytes:g} MB"
        )


@dataclass(frozen=True, eq=False)
class Shrunk:
    contents: VoiceFile
    size: int
    phones: int
    """How many recorded phones it keeps, of the `all_phones` that the whole voice can use."""
    all_phones: int
    diphones: int
    speech_s: float
    kept: Ints
    """The numbers in the whole voice of the phones that it keeps."""
    is_lossless: bool
    has_optional: bool


def file_size(contents: VoiceFile) -> int:
    with tempfile.TemporaryDirectory() as folder:
        write_voice(path := Path(folder, "trial.voice"), contents)
        return path.stat().st_size


def fits_as_it_is(contents: VoiceFile, limit: int) -> bool:
    may_fit = contents.packed is not None or sum(array.nbytes for array in stored_arrays(contents).values()) <= limit
    return may_fit and file_size(contents) <= limit


def shrink(
    whole: VoiceFile, voice: Voice, uses: Floats, limit: int, optional: Collection[str], progress: Progress
) -> Shrunk:
    """Returns the contents of a file of at most `limit` bytes, with as many of the most used units as fit.

    `voice` is the compacted voice that `whole` was exported from, and `uses` says how often each of its rows was
    chosen. The extras that `optional` names are kept only if they take little of the room. Raises `TooSmall` if not
    even the essential units fit.
    """
    ranking = rank_phones(voice, uses)
    margin_s = max(_MARGIN_S, (whole.preset.render.crossfade_ms + whole.preset.smoothing.cut_slide_ms) / 1000)
    lengths = np.diff(voice.units.start)
    seconds = np.append(0, np.cumsum(lengths[2 * ranking.phones] + lengths[2 * ranking.phones + 1])) / voice.rate

    def attempt(count: int, coarseness: float = _COARSENESS) -> Shrunk:
        phones = ranking.phones[:count]
        part = thinned(voice, phones, margin_s)
        units = part.voice.units
        extras = {name: array for name, array in whole.extras.items() if has_optional or name not in optional}
        edge = units.edge if len(whole.voice.units.edge) else units.edge[:0]
        slope = units.slope if len(whole.voice.units.slope) else units.slope[:0]
        if Needs.JOIN_CODES in whole.preset.needs:
            extras[_CODES] = extras[_CODES][part.source_rows]
        contents = replace(
            whole,
            voice=replace(part.voice, units=replace(units, edge=edge, slope=slope)),
            extras=extras,
            compact=compress_audio(voice.audio, part.spans, coarseness, progress),
        )
        counts = (count, len(ranking.phones), diphone_count(part.voice))
        return Shrunk(
            contents, file_size(contents), *counts, float(seconds[count]), phones, not coarseness, has_optional
        )

    has_optional = not optional
    best = attempt(ranking.essential)
    if best.size > limit:
        raise TooSmall(limit, best.size)
    has_optional = sum(whole.extras[name].nbytes for name in optional) <= _OPTIONAL_SHARE * (limit - best.size)
    best = _fullest(attempt, best, seconds, limit)
    if best.phones < best.all_phones:
        return best
    finer = (attempt(best.phones, coarseness) for coarseness in _FINER)
    return next((each for each in finer if each.size <= limit), best)


def _fullest(attempt: Callable[[int], Shrunk], best: Shrunk, seconds: Floats, limit: int) -> Shrunk:
    """Returns the attempt with the most phones that fits, by interpolating between one that fits and one that does not.

    `seconds` is the length of the speech for each number of phones, and the size grows nearly in step with it.
    """
    over: Shrunk | None = None
    for _ in range(_MOST_TRIES):
        if best.size >= _NEAR_ENOUGH * limit or best.phones == best.all_phones:
            break
        # The first guess is too high on purpose, so that the answer lies between two attempts.
        rate = (over.size - best.size) / (over.speech_s - best.speech_s) if over else best.size / best.speech_s / 3
        wanted_s = best.speech_s + ((1 + _NEAR_ENOUGH) / 2 * limit - best.size) / rate
        count = int(np.searchsorted(seconds, wanted_s, side="right")) - 1
        if count <= best.phones:
            break
        tried = attempt(count)
        best, over = (tried, over) if tried.size <= limit else (best, tried)
    return best
