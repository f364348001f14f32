"""Keeps an open project's voice up to date: it loads or builds the voice, and applies the edits and takes that follow.

Every project imports this module, so it imports the steps of a build only when there is something to build.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache
from threading import RLock
from typing import TYPE_CHECKING

from workbench.engine.voice import Voice
from workbench.errors import FileError, WorkbenchError
from workbench.formats.phoneset_file import format_phoneset
from workbench.progress import Progress, one_blas_thread, silent
from workbench.project.checks.judging import Judge
from workbench.project.recordings.analysis import AnalysisSettings
from workbench.project.recordings.analysis_cache import AnalysisCache
from workbench.project.recordings.learnt import NOTHING_LEARNT, Learnt
from workbench.project.recordings.utterance import Speaker
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.catalogue import Catalogue
from workbench.project.store.corpus_place import CorpusPlace
from workbench.project.store.history import History, Kind
from workbench.project.store.locking import WriteLock
from workbench.project.store.takes import follow_choices, unfollowed
from workbench.project.store.versions import fitted_records
from workbench.project.voice.late import has_outgrown_models, unready
from workbench.project.voice.live_voice import WORTH_SAVING, LiveVoice, read_cached_voice
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Pronunciation, pronunciation_from_json
from workbench.text.languages.base import Language

if TYPE_CHECKING:
    from workbench.project.build.refitting import Refit


class NoRecordings(WorkbenchError):
    """The project has no corpus, and no take in use that could be labelled. So it has no voice yet."""

    def __init__(self, cause: str = "the project has no recordings yet") -> None:
        super().__init__(f"{cause}; record a take in the window's Record workspace")


class Upkeep:
    """Holds what a voice is made from, and makes whatever the voice lacks when it is asked for. Any thread may ask."""

    def __init__(
        self, catalogue: Catalogue, history: History, lock: WriteLock, language: Language, phoneset: PhoneSet
    ) -> None:
        self.catalogue, self.history, self._lock = catalogue, history, lock
        self.language, self.phoneset = language, phoneset
        self.folder = catalogue.folder
        self._building = RLock()
        self._live: LiveVoice | None = None
        self._applied = -1
        """The number of changes in the history that the voice already reflects."""
        self._followed = -1
        """The number of changes to the choice of takes that the catalogue already reflects."""
        self._speaker: Speaker | None = None
        self._lexicon: tuple[int, dict[str, Pronunciation]] = -1, {}
        self._learnt = -1, NOTHING_LEARNT
        self._cache = self._open_cache()

    @property
    def lexicon(self) -> Mapping[str, Pronunciation]:
        changes = self.history.changes[Kind.LEXICON]
        if self._lexicon[0] != changes:
            self._lexicon = (
                changes,
                {word: _parsed(text) for word, text in sorted(self.history.texts(Kind.LEXICON).items())},
            )
        return self._lexicon[1]

    @property
    def utterances(self) -> Utterances:
        speaker, lexicon = self._speaker, self.lexicon
        if speaker is None or speaker.lexicon is not lexicon or speaker.phoneset is not self.phoneset:
            speaker = self._speaker = Speaker(
                analysis_settings_of(self.catalogue).rate, self.language, self.phoneset, lexicon
            )
        assert self._cache is not None
        changes, learnt = self.history.changes[Kind.LEARNT], self._learnt
        if changes != learnt[0]:
            learnt = self._learnt = changes, Learnt(self.history.texts(Kind.LEARNT))
        return Utterances(self.catalogue, self._cache, self.history, speaker, learnt[1])

    @property
    def judge(self) -> Judge:
        return (self._live or self.current(silent)).judge

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Holds the write lock, and makes other threads wait for the voice, while the block changes its sources."""
        with self._building, self.writing():
            yield

    def start_again(self, language: Language, phoneset: PhoneSet) -> None:
        """Forgets the voice, so that it is next read from the cache or built. Call it while `changing`."""
        self.language, self.phoneset, self._speaker, self._live = language, phoneset, None, None
        self._cache = self._open_cache()

    def built(self, progress: Progress) -> Voice:
        """Returns the voice, refitted if that is due, and written to the cache. Call it while `changing`."""
        live = self.current(progress)
        if self.needs_refit():
            self.refit(progress)
            live = self.current(progress)
        self._live = live.saved(self.utterances) if live.unsaved else live
        return live.voice

    def forget_rate(self) -> None:
        """Lets the next build choose the sample rate and the pitch range afresh."""
        self.catalogue.set_settings(rate=None)
        self._speaker = None

    def close(self, may_write: bool) -> None:
        """Lets go of the voice, after writing it to the cache if much has changed."""
        if self._live and self._live.unsaved >= WORTH_SAVING and may_write:
            with suppress(FileError):
                self._live.saved(self.utterances)
        self._live = None

    def needs_refit(self) -> bool:
        return has_outgrown_models(self.catalogue, self.language, self.phoneset)

    def refit(self, progress: Progress = silent) -> Voice:
        """Fits the models on a draft of the catalogue, so that other threads can go on using the voice."""
        from workbench.project.build.refitting import Draft, refitted

        with self.writing():
            with self._building:
                self.current(progress)
                draft = Draft.of(self.utterances)
            refit = refitted(draft, self._place, progress)
            with self._building:
                if not refit.is_overtaken(self.utterances):
                    self._take_refit(refit)
                return self.current(silent).voice

    def _take_refit(self, refit: "Refit") -> None:
        self._live, speaker = None, refit.utterances.speaker
        try:
            self._live = refit.stored_in(self.catalogue)
        finally:
            # A full disk may stop the voice from being cached after the catalogue has taken the refit.
            if self.catalogue.generation != refit.draft.generation:
                self.language, self.phoneset, self._cache = speaker.language, speaker.phoneset, refit.utterances.cache
                self._speaker, self._applied = None, -1

    def current(self, progress: Progress) -> LiveVoice:
        """Returns the live voice, after loading or building it and applying the edits and takes that it lacks."""
        with self._building:
            while (changes := self.history.changes.total()) != self._applied or self._live is None:
                self._applied = -1
                self._follow_takes(progress)
                if self._live is None:
                    self._live = self._cached_voice() or self._derive(progress)
                utterances = self.utterances
                if self._live.learnt != utterances.learnt.checksum:
                    self._live = self._cached_voice() or self._reassemble(progress)
                elif self._label_late(self._live, utterances, progress):
                    if not utterances.names():
                        raise NoRecordings("no take in use holds any sound")
                    self._live = self._live.with_late(utterances, progress).caught_up(utterances, progress)
                    self._applied = changes
                    break
                else:
                    self._live = None
            return self._live

    def _follow_takes(self, progress: Progress) -> None:
        """Brings the catalogue in step with the choice of takes. The first takes also get their first models."""
        if (changes := self.history.changes[Kind.TAKE]) != self._followed:
            if (records := unfollowed(self.catalogue, self.history)) and self._can_write():
                with self.writing():
                    follow_choices(self.catalogue, records, self.language.fingerprint + format_phoneset(self.phoneset))
            self._followed = changes
        if not self.catalogue.records:
            raise NoRecordings
        if not (self._live or self._place.has_corpus or fitted_records(self.catalogue)):
            from workbench.project.build.assembly import NothingLabelled
            from workbench.project.build.refitting import Draft, refitted

            with self.writing():
                try:
                    self._take_refit(refitted(Draft.of(self.utterances), self._place, progress))
                except NothingLabelled as error:
                    raise NoRecordings(str(error)) from error

    def _label_late(self, live: LiveVoice, utterances: Utterances, progress: Progress) -> bool:
        """Prepares the late recordings, and returns whether they can join the voice without a whole build."""
        if not ((names := unready(utterances)) and self._can_write()):
            return True
        from workbench.project.build.joining import label_late

        with self.writing():
            return label_late(utterances, names, self._place, live, progress)

    def _can_write(self) -> bool:
        """Says whether the write lock can be had. If not, new takes are left to the program that holds it."""
        with suppress(WorkbenchError), self._lock.held():
            return True
        return False

    def _reassemble(self, progress: Progress) -> LiveVoice:
        """Builds the voice again after relearning, which changes its models and most labels, but no analysis."""
        from workbench.project.build.building import assemble_voice

        with self.writing():
            return assemble_voice(self.utterances, self.folder / "cache", progress)

    def _cached_voice(self) -> LiveVoice | None:
        return read_cached_voice(self.folder / "cache", self.utterances) if self._cache else None

    def _derive(self, progress: Progress) -> LiveVoice:
        from workbench.project.build.building import analyse_recordings, build_voice

        with self.writing():
            if self.catalogue.late and not fitted_records(self.catalogue):
                self.catalogue.update([], are_late=False)
            self._cache = analyse_recordings(self.catalogue, self._place, self.folder / "cache", progress)
            return build_voice(self.utterances, self.folder / "cache", progress)

    def _open_cache(self) -> AnalysisCache | None:
        settings = AnalysisSettings.stored_in(self.catalogue)
        return AnalysisCache.within(self.folder / "cache", settings) if settings else None

    @property
    def _place(self) -> CorpusPlace:
        return CorpusPlace.stored_in(self.catalogue, self.folder)

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Holds the write lock. A project that was opened read-only borrows it for as long as it has to build."""
        with self._lock.held() as is_borrowed, one_blas_thread():
            if is_borrowed:
                self.catalogue.reload()
            yield


def analysis_settings_of(catalogue: Catalogue) -> AnalysisSettings:
    """Returns the settings with which the recordings were analysed. It is an error to ask before the first build."""
    settings = AnalysisSettings.stored_in(catalogue)
    if settings is None:
        raise FileError(catalogue.folder, "the project is not built yet")
    return settings


@lru_cache(maxsize=1 << 15)
def _parsed(stored: str) -> Pronunciation:
    return pronunciation_from_json(json.loads(stored))
