"""Fits the speaker's models again, on all the recordings that a voice has by now.

The work is done on a draft of the catalogue, so takes may keep joining the old voice meanwhile, and stopping changes
nothing.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from workbench.errors import FileError, WorkbenchError
from workbench.formats.phoneset_file import format_phoneset, read_phoneset
from workbench.formats.textfile import write_text
from workbench.progress import Progress
from workbench.project.build.analysing import analyse_corpus, drop_other_analyses, survey
from workbench.project.build.assembly import NothingLabelled, assemble
from workbench.project.build.labelling import TRAINING_S, align_unlabelled
from workbench.project.recordings.analysis import AnalysisSettings
from workbench.project.recordings.analysis_cache import AnalysisCache
from workbench.project.recordings.utterance import Speaker
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.catalogue import Catalogue, Origin
from workbench.project.store.corpus_place import CorpusPlace
from workbench.project.store.history import Kind
from workbench.project.store.phoneset_copy import PHONESET_FILE
from workbench.project.store.takes import TakeChoice
from workbench.project.store.versions import adopt_draft, draft_of, fitted_records
from workbench.project.voice.live_voice import Assembly, Corrections, LiveVoice, cache_voice, corrections_in

_ENOUGH_SURVEYED = 16
"""A project without a corpus finds its pitch range again at each refit, until it has had this many takes for it."""


@dataclass(frozen=True)
class Draft:
    """A project's recordings as they stood when a refit began."""

    utterances: Utterances
    generation: str
    late: Mapping[str, str]
    fitted_s: float

    @staticmethod
    def of(utterances: Utterances) -> "Draft":
        catalogue = utterances.catalogue
        fitted_s = sum(record.sample_count for record in fitted_records(catalogue)) / utterances.speaker.rate
        return Draft(replace(utterances, catalogue=draft_of(catalogue)), catalogue.generation, catalogue.late, fitted_s)


@dataclass(frozen=True)
class Refit:
    """The outcome of a refit, which the project has yet to take."""

    draft: Draft
    utterances: Utterances
    assembly: Assembly
    corrections: Corrections

    def is_overtaken(self, now: Utterances) -> bool:
        """Says whether the project has been built again, or given another language, since the refit began."""
        then, speaker = self.draft.utterances.speaker, now.speaker
        is_read_alike = speaker.language is then.language and speaker.phoneset == then.phoneset
        return now.catalogue.generation != self.draft.generation or not is_read_alike

    def stored_in(self, catalogue: Catalogue) -> LiveVoice:
        """Stores the new labels and settings, and returns the voice. It still lacks what came during the refit."""
        draft, speaker, before = self.utterances.catalogue, self.utterances.speaker, self.draft.utterances.speaker
        settings: dict[str, Any] = {key: draft.setting(key) for key in ("rate", "pitch_range", "surveyed_takes")}
        if speaker.language is not before.language:
            settings |= speaker.language.to_stored()
        if speaker.phoneset != before.phoneset:
            write_text(catalogue.folder / PHONESET_FILE, format_phoneset(speaker.phoneset))
            settings |= {"phoneset": format_phoneset(speaker.phoneset), "phones": speaker.phoneset.names}
        adopt_draft(catalogue, draft, self.draft.late, **settings)
        drop_other_analyses(self.utterances.cache)
        utterances = replace(self.utterances, catalogue=catalogue)
        return cache_voice(catalogue.folder / "cache", utterances, self.assembly, self.corrections)


def refitted(draft: Draft, place: CorpusPlace, progress: Progress) -> Refit:
    """Labels a draft's takes again where that is worth it, and assembles a voice from all its recordings."""
    utterances, catalogue = draft.utterances, draft.utterances.catalogue
    if not place.has_corpus and (catalogue.setting("surveyed_takes") or 0) < _ENOUGH_SURVEYED:
        utterances = _surveyed(utterances, place, progress)
    utterances = replace(utterances, speaker=_with_new_phones(utterances, place))
    utterances.speaker.language.prepare()
    _relabel_takes(utterances.unlearnt, draft.fitted_s < TRAINING_S, progress)
    corrections = corrections_in(utterances.history)
    return Refit(draft, utterances, assemble(utterances, progress), corrections)


def _surveyed(utterances: Utterances, place: CorpusPlace, progress: Progress) -> Utterances:
    """Finds the pitch range from the takes. The first take also sets the sample rate, which then stays."""
    catalogue = utterances.catalogue
    try:
        settings = survey(catalogue, place.folder, progress)
    except FileError as error:
        raise NothingLabelled(str(error)) from error
    if catalogue.setting("surveyed_takes"):
        settings = AnalysisSettings(utterances.speaker.rate, settings.pitch_range)
    catalogue.set_settings(rate=settings.rate, surveyed_takes=len(catalogue.records))
    cache = AnalysisCache.within(catalogue.folder / "cache", settings)
    cache = utterances.cache if cache.folder == utterances.cache.folder else cache
    analyse_corpus(catalogue, place, cache, settings, progress)
    return replace(utterances, cache=cache, speaker=replace(utterances.speaker, rate=settings.rate))


def _with_new_phones(utterances: Utterances, place: CorpusPlace) -> Speaker:
    """Returns the speaker with the phones that the takes' texts need. Without a corpus, the language learns too."""
    speaker, catalogue = utterances.speaker, utterances.catalogue
    texts = [record.text for record in catalogue.records.values() if record.is_take]
    language = speaker.language if place.has_corpus else speaker.language.learned_from(texts)
    if _was_edited(catalogue.folder / PHONESET_FILE, speaker):
        return replace(speaker, language=language)
    phoneset = language.with_new_phones(speaker.phoneset, texts)
    if not (place.has_corpus or language.standard_phoneset):
        with suppress(WorkbenchError):
            needed = language.starting_phoneset(texts)
            phoneset = phoneset.extended(phone for phone in needed.phones if phone.name not in phoneset.aliases)
    return replace(speaker, language=language, phoneset=phoneset)


def _was_edited(path: Path, speaker: Speaker) -> bool:
    """Says whether the phone set's file has changes that no build has taken in. They must not be overwritten."""
    with suppress(WorkbenchError):
        return format_phoneset(read_phoneset(path)) != format_phoneset(speaker.phoneset)
    return True


def _relabel_takes(utterances: Utterances, is_young: bool, progress: Progress) -> None:
    """Aligns the takes that have no labels. While the voice is young, it also aligns the others again.

    A take whose labels a person has corrected is left alone, and one that no longer aligns keeps the labels it had.
    """
    catalogue, history = utterances.catalogue, utterances.history

    def is_corrected(name: str) -> bool:
        shelved = TakeChoice.stored_in(history, name).shelved.values()
        return history.has(Kind.LABELS, name) or any(Kind.LABELS in each for each in shelved)

    takes = [record for record in catalogue.records.values() if record.is_take and record.sample_count]
    chosen = [record for record in takes if not record.origin or (is_young and not is_corrected(record.name))]
    catalogue.update(replace(record, origin=Origin.NONE, problem="") for record in chosen)
    align_unlabelled(utterances, {record.name for record in chosen}, progress)
    catalogue.update(record for record in chosen if record.origin and not catalogue.records[record.name].origin)
