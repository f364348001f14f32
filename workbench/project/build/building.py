"""The steps that lead from a corpus to a voice.

This module needs every reader of files and the aligner's training, which are slow to load. So only a build imports it.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path

from workbench.errors import WorkbenchError
from workbench.formats.phoneset_file import format_phoneset, read_phoneset
from workbench.formats.syncing import rename_durably
from workbench.formats.textfile import write_text
from workbench.progress import Progress, silent
from workbench.project.build.analysing import analyse_corpus, drop_other_analyses, survey
from workbench.project.build.assembly import assemble
from workbench.project.build.centring import centre_cached
from workbench.project.build.chapters import with_chapters_cut
from workbench.project.build.dictionaries import with_corpus_dictionary
from workbench.project.build.importing import import_listing
from workbench.project.build.matching import label_and_match, with_mended_rows
from workbench.project.build.phone_inventory import covering, detect_language, first_phoneset
from workbench.project.corpus import check_decoded, corpus_signature, scan_corpus
from workbench.project.corpus.ahead import listing_and_signature
from workbench.project.corpus.listing import Listing
from workbench.project.corpus_choices import DETECTED, CorpusChoices
from workbench.project.recordings.analysis import AnalysisSettings
from workbench.project.recordings.analysis_cache import AnalysisCache
from workbench.project.recordings.conditions import measuring_ahead
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.catalogue import Catalogue
from workbench.project.store.corpus_place import CorpusPlace, place_settings
from workbench.project.store.database import FILE_NAME, Database
from workbench.project.store.takes import TAKES_FOLDER
from workbench.project.store.versions import as_fitted, fitted_records
from workbench.project.voice.live_voice import LiveVoice, cache_voice, corrections_in
from workbench.speech.phoneset import PhoneSet
from workbench.text.languages.base import Language


def import_corpus(
    phoneset_path: Path,
    corpus: Path,
    language: Language | None,
    choices: CorpusChoices,
    credit: str,
    progress: Progress,
) -> None:
    """Writes the two files of a new project: its phone set and, in the same folder, its database."""
    folder = phoneset_path.parent
    listing, signature = listing_and_signature(corpus, progress, choices)
    check_decoded(corpus, listing)
    is_detected, language = language is None, language or detect_language(listing.entries)
    language = with_corpus_dictionary(language, is_detected, listing.entries, corpus, progress)
    language = language.learned_from([entry.spoken or entry.text for entry in listing.entries])
    phoneset = first_phoneset(language, listing.entries, corpus)
    with _new_catalogue(phoneset_path, language, phoneset) as catalogue:
        catalogue.set_settings(**place_settings(folder, corpus), **choices.to_stored())
        catalogue.set_settings(credit=credit, signature=signature)
        listing = with_chapters_cut(catalogue, corpus, listing, language, phoneset, progress)
        import_listing(catalogue, corpus, listing, language, phoneset)


def start_without_corpus(phoneset_path: Path, language: Language, texts: Sequence[str], credit: str) -> None:
    """Writes the files of a project that will hold only takes. Its first take sets its sample rate and pitch range."""
    if not language.reads_text:
        raise WorkbenchError(f"the language {language.code} reads no text, so it cannot be recorded from prompts")
    language = with_corpus_dictionary(language, False, (), phoneset_path.parent, silent).learned_from(texts)
    # A phone set cannot be empty, so a language that finds its phones in text needs a word to begin with.
    phoneset = language.starting_phoneset(texts if any(map(str.isalpha, "".join(texts))) else ["a"])
    with _new_catalogue(phoneset_path, language, phoneset) as catalogue:
        catalogue.set_settings(**DETECTED.to_stored(), corpus="", corpus_relative="", credit=credit)
        catalogue.set_settings(
            layout="takes", skipped=[], signature="", phones=phoneset.names, rate=48000, pitch_range=(60, 500)
        )
        (phoneset_path.parent / TAKES_FOLDER).mkdir(exist_ok=True)


@contextmanager
def _new_catalogue(phoneset_path: Path, language: Language, phoneset: PhoneSet) -> Iterator[Catalogue]:
    folder = phoneset_path.parent
    if not phoneset_path.exists():
        write_text(phoneset_path, format_phoneset(phoneset))
    # The file takes its name only when it is whole, so that a kill leaves no half-made project.
    partial = folder / f".{FILE_NAME}.part"
    partial.unlink(missing_ok=True)
    with ExitStack() as cleanup:
        cleanup.callback(partial.unlink, missing_ok=True)
        database = cleanup.enter_context(closing(Database(partial, create=True)))
        catalogue = Catalogue(database)
        catalogue.set_settings(**language.to_stored(), phoneset=format_phoneset(phoneset))
        yield catalogue
        database.close()
        rename_durably(partial, folder / FILE_NAME)


def take_in_changes(
    catalogue: Catalogue,
    place: CorpusPlace,
    language: Language,
    phoneset_path: Path,
    progress: Progress,
    choices: CorpusChoices,
) -> PhoneSet:
    """Imports what has changed in the corpus or in the phone set file, and returns the phone set.

    If new labels need new phones, those are added to the file. If `choices` are not the stored ones, the corpus is
    read again, and they are stored once that has worked.
    """
    corpus = place.existing()
    # A take whose file could not be read once may have been put back.
    lost = (take for take in catalogue.records.values() if take.is_take and take.digest and not take.sample_count)
    catalogue.update(replace(take, problem="") for take in lost if catalogue.audio_path(take, corpus).is_file())
    signature = corpus_signature(corpus, choices.transcripts) if place.has_corpus else ""
    edited = read_phoneset(phoneset_path)
    stored = catalogue.setting("signature"), catalogue.setting("phoneset"), CorpusChoices.from_stored(catalogue.setting)
    if stored == (signature, format_phoneset(edited), choices):
        return edited
    listing = scan_corpus(corpus, progress, choices) if place.has_corpus else Listing("takes", (), ())
    check_decoded(corpus, listing)
    phoneset = language.with_new_phones(edited, (entry.spoken or entry.text for entry in listing.entries))
    if (phoneset := covering(language, phoneset, listing.entries, corpus)) != edited:
        write_text(phoneset_path, format_phoneset(phoneset))
    listing = with_chapters_cut(catalogue, corpus, listing, language, phoneset, progress)
    import_listing(catalogue, corpus, with_mended_rows(listing, catalogue), language, phoneset)
    catalogue.set_settings(signature=signature, phoneset=format_phoneset(phoneset), **choices.to_stored())
    return phoneset


def analyse_recordings(
    catalogue: Catalogue, place: CorpusPlace, cache_folder: Path, progress: Progress
) -> AnalysisCache:
    """Analyses the recordings that the cache lacks, and returns the cache.

    The corpus need not be present if the cache already holds all of it.
    """
    settings = AnalysisSettings.stored_in(catalogue) or survey(catalogue, place.existing(), progress)
    cache = AnalysisCache.within(cache_folder, settings)
    drop_other_analyses(cache)
    cache.forget_damaged(progress)
    if centre_cached(cache, settings, progress):
        # Adding to the cache makes it read its entries afresh, the damaged ones included.
        cache.forget_damaged(progress)
    analyse_corpus(catalogue, place, cache, settings, progress)
    if any(record.digest not in cache for record in fitted_records(catalogue)):
        # The models were fitted on a recording that a take has replaced. If that is lost, they are fitted afresh.
        analyse_corpus(as_fitted(catalogue), place, cache, settings, progress)
        if any(record.digest not in cache for record in fitted_records(catalogue)):
            catalogue.update([], are_late=False)
    return cache


def build_voice(utterances: Utterances, cache_folder: Path, progress: Progress) -> LiveVoice:
    """Labels the recordings, builds the voice and writes it to the cache. The recordings must be analysed first."""
    progress("Preparing the dictionary", 0, 1)
    with measuring_ahead(utterances):
        utterances.speaker.language.prepare()
        utterances = replace(utterances, remembered={})
        # An aligner that was trained on relearned labels would have its boundaries moved twice.
        label_and_match(utterances.unlearnt, progress)
        return assemble_voice(utterances, cache_folder, progress)


def assemble_voice(utterances: Utterances, cache_folder: Path, progress: Progress) -> LiveVoice:
    """Builds the voice from recordings that are already labelled, and writes it to the cache.

    Late recordings are left out. They join it afterwards, just as they first did.
    """
    fitted = replace(utterances, catalogue=as_fitted(utterances.catalogue))
    # The corrections are noted first, so that any made during the assembly is applied after it.
    corrections = corrections_in(utterances.history)
    return cache_voice(cache_folder, utterances, assemble(fitted, progress), corrections)
