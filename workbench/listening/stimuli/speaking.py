"""Speaks a test's sentences without their own recordings, and finds those on which two presets differ most."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from workbench.engine.pipeline import NothingToSay, Request, narrate
from workbench.engine.preset import WEIGHT_SECTIONS, Preset, builtin_preset, parse_preset
from workbench.engine.search.lattice import Path
from workbench.engine.voice import Voice
from workbench.engine.waveform.synthesis import Synthesis
from workbench.errors import WorkbenchError
from workbench.listening.design.recorded import RecordedSentences
from workbench.listening.design.validation import LONGEST_SENTENCE
from workbench.listening.model import Source, System
from workbench.progress import Progress, counted, silent

LARGEST_POOL = 2000


def speak_without(
    voice: Voice, text: str, recordings: Sequence[str], preset: Preset, notify: Callable[[str], None]
) -> list[Synthesis]:
    """A request can leave out one recording, so any others are taken out of a copy of the voice."""
    for name in recordings[1:]:
        # With a count of its own, the copy cannot disturb an edit that is being made meanwhile.
        voice = replace(voice, filled=list(voice.filled)).with_recording(voice.numbers[name], None, voice.marks[:0])
    request = Request(text, not voice.language.reads_text, without=recordings[0] if recordings else "")
    return list(narrate(voice, request, preset, notify))


def costs_of(spoken: Sequence[Synthesis]) -> dict[str, float]:
    local = np.concatenate([sentence.path.local_costs for sentence in spoken])
    return {"mean": float(local.mean()), "rms": float(np.sqrt(np.mean(local**2))), "largest": float(local.max())}


def sub_costs_of(spoken: Sequence[Synthesis], preset: Preset) -> dict[str, float]:
    """Unweighted and per target row: the default preset's sub-costs and this one's."""
    default = builtin_preset("default")
    ones = {
        f"{section}.{name}": 1.0
        for section in WEIGHT_SECTIONS
        for name in (*getattr(default, section), *getattr(preset, section))
    }
    unweighted = preset.changed(ones | {"search.join_balance": 1.0})
    rows = sum(int(sentence.pool.columns.length.sum()) for sentence in spoken)
    totals: defaultdict[str, float] = defaultdict(float)
    for sentence in spoken:
        for key, costs in Path(sentence.pool, unweighted, sentence.path.candidates).sub_costs.items():
            totals[key] += float(costs.sum()) / rows
    return dict(totals)


def presets_to_compare(systems: Sequence[System]) -> list[Preset]:
    presets = [parse_preset(system.detail, system.name) for system in systems if system.source is Source.PRESET]
    if len(presets) != 2:
        raise WorkbenchError(f"picking sentences by cost takes exactly two presets, not {len(presets)}")
    if any(system.source is Source.FOLDER for system in systems):
        raise WorkbenchError("a folder's files would no longer match the sentences; pick those first, then fill it")
    return presets


def most_different(
    recorded: RecordedSentences, pool: Sequence[str], presets: Sequence[Preset], count: int, progress: Progress = silent
) -> list[str]:
    """The sentences whose costs under two presets differ most, the most different first.

    Each preset's own costs are on a scale of its own, so both paths are costed with both presets' weights. A sentence
    counts by how much dearer each preset finds the other's path than its own, and one spoken alike counts for nothing.
    """
    if len(pool) > LARGEST_POOL:
        raise WorkbenchError(f"{len(pool):,} sentences to pick from; the limit is {LARGEST_POOL:,}")
    texts, costs = [], []
    for text in counted([text for text in dict.fromkeys(pool) if len(text) <= LONGEST_SENTENCE], "Comparing", progress):
        own = recorded.recordings_holding(text)
        try:
            versions = [speak_without(recorded.voice, text, own, preset, lambda notice: None) for preset in presets]
        except NothingToSay:
            continue
        texts.append(text)
        costs.append([[_cost_under(judge, spoken) for spoken in versions] for judge in presets])
    if not texts:
        raise WorkbenchError("none of the sentences can be spoken")
    table = np.array(costs)
    gaps = (np.abs(table[:, :, 0] - table[:, :, 1]) / np.maximum(table.mean(axis=(0, 2)), 1e-9)).sum(axis=1)
    if not gaps.any():
        raise WorkbenchError("the two presets choose the same units for all of these sentences")
    return [texts[at] for at in np.argsort(-gaps, kind="stable")[:count]]


def _cost_under(judge: Preset, spoken: Sequence[Synthesis]) -> float:
    total = sum(Path(each.pool, judge, each.path.candidates).local_costs.sum() for each in spoken)
    return float(total / sum(each.pool.columns.length.sum() for each in spoken))
