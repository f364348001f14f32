"""The build's second half: the speaker's models fitted, and every utterance checked and cut into units."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.align import train_from_labels
from workbench.arrays import Array, Ints
from workbench.engine.context import Context
from workbench.engine.models import Models, fit_models
from workbench.engine.units import Units
from workbench.engine.voice import RECORDING, Inventory, gather
from workbench.errors import WorkbenchError
from workbench.progress import Progress, counted
from workbench.project.analysing import spread_sample
from workbench.project.analysis_cache import usual_polarity
from workbench.project.checks.evidence import Evidence, fit_norms
from workbench.project.checks.judging import Judge
from workbench.project.checks.suspect import Suspect
from workbench.project.utterance import Utterance
from workbench.project.utterances import Utterances
from workbench.text.habits import learn_habits

SPARE_ROWS = 20_000
_JUDGED = [Context.DOUBT, Context.MISHEARD, Context.VAGUENESS]
_MOST_FITTED = 1500
_MOST_FOR_NORMS = 250
_LARGEST_GAIN_DB = 30.0


@dataclass(frozen=True, eq=False)
class Cut:
    units: Units | None
    marks: Ints
    suspects: tuple[Suspect, ...] = ()


@dataclass(frozen=True, eq=False)
class Assembly:
    inventory: Inventory
    models: Models
    habits: dict[str, str]
    judge: Judge
    suspects: dict[str, tuple[Suspect, ...]]


def cut(utterance: Utterance, recording: int, judge: Judge) -> Cut:
    """The one way from an utterance to its units, for a full build and for an edit alike."""
    if utterance.review.left_out or not utterance.has_speech:
        return Cut(None, utterance.marks)
    findings, context = judge.examine(utterance), utterance.units.context.copy()
    judged = np.column_stack([255 * findings.doubt, findings.misheard, 255 * findings.vagueness]).round()
    context[utterance.speech().labelled_rows, _JUDGED] = np.repeat(judged, 2, axis=0)
    units = replace(utterance.units, recording=np.full(len(context), recording, np.int32), context=context)
    return Cut(units, utterance.marks, findings.suspects)


def assemble(utterances: Utterances, progress: Progress) -> Assembly:
    names = utterances.names()
    entries = utterances.cache.entries([utterances.catalogue.records[name].digest for name in names])
    sample = _training_sample(utterances, progress)
    models, judge = _fit(sample, entries, progress)
    # The sample is cut already.
    known = {} if utterances.speaker.lexicon else {utterance.name: utterance for utterance in sample}

    def work(recording: int) -> Cut:
        name = names[recording]
        return cut((known.get(name) or utterances.untouched(name)).corrected(utterances.history), recording, judge)

    # This is mostly Python, so threads would only wait for each other.
    cuts = [work(recording) for recording in counted(range(len(names)), "Checking and cutting units", progress)]
    if not any(each.units for each in cuts):
        raise WorkbenchError("every recording is excluded from the voice")
    inventory = gather(_recordings(entries), [each.units for each in cuts], [each.marks for each in cuts], SPARE_ROWS)
    habits = learn_habits(utterance.match.transcription for utterance in sample)
    return Assembly(
        inventory, models, habits, judge, {name: each.suspects for name, each in zip(names, cuts, strict=True)}
    )


def _training_sample(utterances: Utterances, progress: Progress) -> list[Utterance]:
    """Models are fitted to the automatic labels, so that a correction changes its own units and no other sentence."""
    records = utterances.catalogue.records
    plain = replace(utterances, speaker=replace(utterances.speaker, lexicon={}))
    names = spread_sample([name for name in utterances.names() if records[name].origin], _MOST_FITTED)
    sample = [each for each in map(plain.untouched, counted(names, "Reading labels", progress)) if each.has_speech]
    if not sample:
        example = next((f"; {record.audio}: {record.problem}" for record in records.values() if record.problem), "")
        raise WorkbenchError(f"no recording could be labelled{example}")
    return sample


def _fit(sample: Sequence[Utterance], entries: Array, progress: Progress) -> tuple[Models, Judge]:
    rate, phoneset = sample[0].rate, sample[0].speaker.phoneset
    units = [each.units for each in counted(sample, "Fitting prosody models", progress)]
    models = fit_models(Units.joined(units), rate, phoneset)
    acoustics = train_from_labels([(each.analysis.frames, each.labels) for each in sample], rate, phoneset, progress)
    evidence = [Evidence(each, acoustics, models.duration) for each in spread_sample(sample, _MOST_FOR_NORMS)]
    return models, Judge(acoustics, models.duration, fit_norms(evidence, entries, len(phoneset)))


def _recordings(entries: Array) -> Array:
    recordings = np.zeros(len(entries), RECORDING)
    recordings["audio_start"], recordings["sample_count"] = entries["audio_start"], entries["audio_count"]
    recordings["frame_start"] = entries["frames_start"]
    gain_db = np.clip(np.median(entries["level_db"]) - entries["level_db"], -_LARGEST_GAIN_DB, _LARGEST_GAIN_DB)
    recordings["gain"] = 10 ** (gain_db / 20) * entries["polarity"] * usual_polarity(entries)
    return recordings
