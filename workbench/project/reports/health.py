"""The level, noise, pitch and pace of each recording, in the order in which they were recorded."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.engine.units.context import is_spoken
from workbench.engine.voice import Voice
from workbench.natural_order import natural_key
from workbench.progress import Progress, silent
from workbench.project.checks.sound import survey_sound
from workbench.project.project import Project
from workbench.project.store.catalogue import Record
from workbench.project.store.history import Kind
from workbench.speech.phoneset import SILENCE


@dataclass(frozen=True, eq=False)
class Measure:
    title: str
    unit: str
    values: Floats
    """One for each recording. It is NaN where it cannot be measured."""
    least_range: float
    """The smallest range that a plot should span, so that differences which nobody hears look small."""


@dataclass(frozen=True, eq=False)
class Health:
    names: list[str]
    times_s: list[float]
    """When each file was written. It is empty if the files' times say nothing, and the order is then by name."""
    measures: tuple[Measure, ...]
    faults: list[str]
    """What is wrong with each recording's sound, or an empty string."""
    left_out: Bools
    remarks: list[str]


def corpus_health(project: Project, progress: Progress = silent) -> Health:
    voice, utterances, history = project.voice(progress), project.utterances, project.history
    survey = survey_sound(utterances, progress)
    records = [project.catalogue.records[name] for name in survey.names]
    order, is_timed = recorded_order(records, voice.rate)
    records, conditions = [records[at] for at in order], survey.conditions[order]
    names = [record.name for record in records]
    measures = (
        Measure("Level", "dB", utterances.cache.entries([record.digest for record in records])["level_db"], 12),
        Measure("Noise", "dB", conditions["noise_db"], 24),
        Measure("Pitch", "Hz", np.exp(conditions["log_f0"]), 40),
        Measure("Pace", "phones/s", np.array([_pace(project, voice, name) for name in names]), 6),
    )
    return Health(
        names,
        [_written_s(record) for record in records] if is_timed else [],
        measures,
        ["; ".join(survey.faults.reasons(record.digest)) for record in records],
        np.array([bool((history.get(Kind.REVIEW, name) or {}).get("left_out")) for name in names]),
        survey.remarks,
    )


def recorded_order(records: Sequence[Record], rate: int) -> tuple[list[int], bool]:
    """Returns the records' positions in the order of recording, and whether the files' times gave that order.

    Nobody records faster than they speak. So if most files were written sooner after the one before than half their
    length, they were copied or converted, and the order is that of the names, with numbers compared by value.
    """

    def by_name(at: int) -> tuple[list[str], float]:
        record = records[at]
        return natural_key(
            (record.audio if record.stretch else record.name).casefold()
        ), record.stretch.start_s if record.stretch else 0

    named = sorted(range(len(records)), key=by_name)
    timed = sorted(named, key=lambda at: _written_s(records[at]))
    files = list({records[at].audio: records[at] for at in timed}.values())
    gaps_s = np.diff([_written_s(record) for record in files])
    is_live = gaps_s >= [record.sample_count / rate / 2 for record in files[1:]]
    return (timed, True) if len(is_live) and is_live.mean() > 0.5 else (named, False)


def _written_s(record: Record) -> float:
    return max(int(record.stamp.partition(":")[2] or 0), 0) / 1e9


def _pace(project: Project, voice: Voice, name: str) -> float:
    """Returns the phones per second of speech. The voice's units give that quickest, for the recordings that it has."""
    rows = voice.rows_of(voice.numbers[name])
    starts = voice.units.start[rows]
    if len(starts):
        halves = np.diff(starts)[is_spoken(voice.units.context[rows][:-1])]
        return float(len(halves) / 2 * voice.rate / max(halves.sum(), 1))
    labels = project.utterance(name).labels
    lengths = np.diff(labels.bounds)[np.array(labels.phones) != SILENCE]
    return float(len(lengths) * voice.rate / lengths.sum()) if len(lengths) else np.nan
