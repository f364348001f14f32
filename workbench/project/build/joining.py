"""Analyses and labels the few recordings that join a voice whose models are fitted already."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.align import Acoustics, train_from_labels
from workbench.align.matching.label_offset import label_offset_s
from workbench.align.training import Labelled
from workbench.engine.derived import DerivedData
from workbench.progress import Progress
from workbench.project.build.analysing import analyse_corpus
from workbench.project.build.labelling import adopt_supplied_labels, align_unlabelled
from workbench.project.build.sampling import spread_sample
from workbench.project.recordings.analysis import AnalysisSettings
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.catalogue import Origin
from workbench.project.store.corpus_place import CorpusPlace
from workbench.project.store.versions import as_fitted
from workbench.project.voice.live_voice import LiveVoice

_MOST_FOR_ALIGNER = 300


def label_late(
    utterances: Utterances, names: Sequence[str], place: CorpusPlace, live: LiveVoice, progress: Progress
) -> bool:
    """Analyses the named recordings, and labels them with the phone models that the voice has.

    It returns False if one of them is from the corpus and may not match its text or labels. Only a whole build can
    judge that, so no recording is late any more, and the voice has to be built again.
    """
    catalogue, plain = utterances.catalogue, utterances.unlearnt
    settings = AnalysisSettings.stored_in(catalogue)
    assert settings
    analyse_corpus(catalogue, place, utterances.cache, settings, progress, names)
    fresh = [name for name in names if catalogue.records[name].sample_count and not catalogue.records[name].origin]
    adopt_supplied_labels(plain, fresh, progress)
    if any(not catalogue.records[name].origin for name in fresh):
        align_unlabelled(plain, fresh, progress, _aligner(utterances, live, progress))
    from_corpus = [name for name in fresh if not catalogue.records[name].is_take]
    if not _any_in_doubt(plain, from_corpus, live):
        return True
    reset = [replace(catalogue.records[name], origin=Origin.NONE, problem="") for name in from_corpus]
    catalogue.update(reset, are_late=False)
    return False


def _aligner(utterances: Utterances, live: LiveVoice, progress: Progress) -> Acoustics:
    """Returns the voice's phone models, unless they know relearned labels, whose boundaries would be moved twice."""
    if not utterances.learnt.model:
        return live.judge.acoustics

    def train() -> Acoustics:
        fitted, speaker = replace(utterances.unlearnt, catalogue=as_fitted(utterances.catalogue)), utterances.speaker
        names = [name for name in fitted.names() if fitted.catalogue.records[name].origin]
        sample = map(fitted.untouched, spread_sample(names, _MOST_FOR_ALIGNER))
        examples = [(each.analysis.frames, each.labels) for each in sample]
        return train_from_labels(examples, speaker.rate, speaker.phoneset, progress)

    return DerivedData(live.folder).get(Acoustics, train)


def _any_in_doubt(utterances: Utterances, names: Sequence[str], live: LiveVoice) -> bool:
    """Says whether a recording has no labels, is doubted as a whole by the checks, or has labels that are shifted."""
    supplied = []
    for utterance in map(utterances.untouched, names):
        if not utterance.has_speech:
            return True
        if any(
            (each.start, each.end) == (0, utterance.sample_count) for each in live.judge.examine(utterance).suspects
        ):
            return True
        if utterance.record.origin == Origin.SUPPLIED:
            frames, phoneset = utterance.analysis.frames, utterance.speaker.phoneset
            supplied.append(Labelled.of(frames, utterance.labels, utterance.rate, phoneset))
    return bool(supplied and label_offset_s(supplied))
