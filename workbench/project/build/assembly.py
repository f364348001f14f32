"""Fits the speaker's models, then checks every utterance and cuts it into units. This is a build's second half."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from workbench.align import train_from_labels
from workbench.arrays import Array
from workbench.engine.models.speaker import Models, fit_models
from workbench.engine.units.table import Units
from workbench.engine.voice import Gathering
from workbench.errors import WorkbenchError
from workbench.progress import Progress, counted
from workbench.project.build.sampling import spread_sample
from workbench.project.checks.evidence import Evidence, fit_norms, listen
from workbench.project.checks.judging import Judge
from workbench.project.checks.sound import survey_sound
from workbench.project.recordings.learnt import Learnt
from workbench.project.recordings.utterance import Utterance
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.history import Kind
from workbench.project.voice.cutting import SPARE_ROWS, Cut, cut
from workbench.project.voice.late import recordings_table
from workbench.project.voice.lexicon_reach import reach_of, wording_of
from workbench.project.voice.live_voice import Assembly
from workbench.text.preferred_variants import learn_preferred_variants
from workbench.workers import begun, in_processes

_MOST_FITTED = 1500
_MOST_FOR_NORMS = 250


class NothingLabelled(WorkbenchError):
    """No recording has labels to fit the models to."""


def assemble(utterances: Utterances, progress: Progress) -> Assembly:
    """Returns the parts of a voice, made from utterances that are already analysed and labelled."""
    names = utterances.names()
    entries = utterances.cache.entries([utterances.catalogue.records[name].digest for name in names])
    sample = _training_sample(utterances, progress)
    models, judge, evidence = _fit(utterances, sample, entries, progress)
    # The sample has been cut into units and partly measured, but without the lexicon. That work is used again for the
    # utterances that had no corrections, and that no lexicon entry can affect.
    is_reached = reach_of(utterances.speaker.lexicon)
    plain = (each for each in sample if each.name not in utterances.learnt.texts)
    known = {each.name: each for each in plain if not (utterances.speaker.lexicon and is_reached(wording_of(each)))}
    measured = {each.utterance: each for each in evidence}

    def checked_and_cut(recording: int) -> Cut:
        name = names[recording]
        utterance = known[name].corrected(utterances.history) if name in known else utterances.current(name)
        return cut(utterance, recording, judge, measured.get(utterance))

    gathering, suspects, wordings = Gathering(), {}, {}
    with utterances.catalogue.held_for_workers(name for name in names if name not in known):
        cuts = in_processes(checked_and_cut, range(len(names)), "Checking and cutting units", progress)
        for name, each in zip(names, cuts, strict=True):
            gathering.add(each.units, each.marks)
            suspects[name], wordings[name] = each.suspects, each.wording
    if not any(gathering.row_counts):
        raise WorkbenchError("every recording is excluded from the voice")
    inventory = gathering.inventory(recordings_table(entries, entries), SPARE_ROWS)
    preferred_variants = learn_preferred_variants(utterance.match.transcription for utterance in sample)
    return Assembly(inventory, models, preferred_variants, judge, suspects, wordings)


def _training_sample(utterances: Utterances, progress: Progress) -> list[Utterance]:
    """Returns the utterances to fit the models to, without the user's lexicon and without recent corrections.

    A correction therefore changes only its own utterance's units. The models that all sentences share take it in when
    the user next relearns.
    """
    records = utterances.catalogue.records
    speaker = utterances.speaker
    plain = replace(utterances, speaker=replace(speaker, lexicon={})) if speaker.lexicon else utterances
    names, learnt = utterances.names(), utterances.learnt
    chosen = set(spread_sample([name for name in names if records[name].origin], _MOST_FITTED))
    names = [name for name in names if name in chosen or learnt.get(Kind.LABELS, name)]
    untouched = map(plain.untouched, counted(names, "Reading labels", progress))
    taught = (each if _was_taught_by_another_take(each, learnt) else each.corrected(learnt) for each in untouched)
    spoken = [each for each in taught if each.has_speech]
    sample = [each for each in spoken if not each.review.left_out] or spoken
    if not sample:
        example = next((f"; {record.place}: {record.problem}" for record in records.values() if record.problem), "")
        raise NothingLabelled(f"no recording could be labelled{example}")
    return sample


def _was_taught_by_another_take(utterance: Utterance, learnt: Learnt) -> bool:
    labels = learnt.get(Kind.LABELS, utterance.name)
    return bool(labels and utterance.record.is_take and labels["audio"] != utterance.record.digest)


def _fit(
    utterances: Utterances, sample: Sequence[Utterance], entries: Array, progress: Progress
) -> tuple[Models, Judge, list[Evidence]]:
    rate, phoneset = sample[0].rate, sample[0].speaker.phoneset
    examples = [(each.analysis.frames, each.labels) for each in sample]
    with begun(partial(train_from_labels, rate=rate, phoneset=phoneset), [examples]) as trained:
        units = Units.joined([each.units for each in counted(sample, "Fitting prosody models", progress)])
        fit = partial(fit_models, units, rate=rate, language=sample[0].speaker.language, phoneset=phoneset)
        with begun(fit, [[each.speech() for each in sample]]) as fitted:
            progress("Training phone models", 0, 1)
            acoustics = next(trained)
            listened = {each: listen(each, acoustics) for each in spread_sample(sample, _MOST_FOR_NORMS)}
            models = next(fitted)
    evidence = [Evidence(each, acoustics, models.duration, known) for each, known in listened.items()]
    norms = fit_norms(evidence, entries, len(phoneset))
    return models, Judge(acoustics, models.duration, norms, survey_sound(utterances, progress).faults), evidence
