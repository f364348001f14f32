"""An open project, which ties together its database, its cache and its voice."""

import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from threading import RLock
from types import TracebackType
from typing import TYPE_CHECKING, Self

from workbench.engine.preset import Preset, parse_preset
from workbench.engine.voice import Voice
from workbench.errors import FileError, WorkbenchError
from workbench.formats.encodings import encoding_named
from workbench.formats.phoneset_file import format_phoneset
from workbench.progress import Progress, one_blas_thread, silent
from workbench.project.checks.judging import Judge
from workbench.project.checks.suspect import Suspect
from workbench.project.corpus_choices import DETECTED, CorpusChoices
from workbench.project.recordings.analysis import AnalysisSettings
from workbench.project.recordings.analysis_cache import AnalysisCache
from workbench.project.recordings.learnt import NOTHING_LEARNT, Learnt
from workbench.project.recordings.utterance import Speaker, Utterance
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.catalogue import Catalogue, Origin
from workbench.project.store.corpus_credit import LONGEST_CREDIT, Credit, find_credit
from workbench.project.store.corpus_place import CorpusPlace, place_settings
from workbench.project.store.database import FILE_NAME, Database
from workbench.project.store.history import History, Kind
from workbench.project.store.locking import WriteLock
from workbench.project.store.phoneset_copy import PHONESET_FILE, read_or_restore
from workbench.project.store.replacements import OverrideNames
from workbench.project.store.takes import TakeChoice, follow_choices, unfollowed
from workbench.project.store.versions import fitted_records
from workbench.project.voice.cutting import cut
from workbench.project.voice.late import has_outgrown_models, unready
from workbench.project.voice.live_voice import WORTH_SAVING, LiveVoice, read_cached_voice
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Pronunciation, pronunciation_from_json
from workbench.text.languages.base import Language
from workbench.text.languages.letters import Letters
from workbench.text.languages.registry import language_named, stored_language

if TYPE_CHECKING:
    from workbench.project.build.refitting import Refit


class NoRecordings(WorkbenchError):
    """The project has no corpus, and no take in use that could be labelled. So it has no voice yet."""

    def __init__(self, cause: str = "the project has no recordings yet") -> None:
        super().__init__(f"{cause}; record a take in the window's Record workspace")


def is_project(path: Path) -> bool:
    """Says whether a path is a project's folder or the database file in it."""
    return (path / FILE_NAME).is_file() or (path.name == FILE_NAME and path.is_file())


class Project:
    """A corpus with its corrections, lexicon and presets, and the voice that is built from them.

    Only the first program to open a project may change it. Others can read it and speak with it.
    """

    def __init__(self, folder: Path, *, read_only: bool = False) -> None:
        if not is_project(folder):
            cause = f"not a project: it holds no {FILE_NAME}; `workbench new` makes one from a corpus"
            raise FileError(folder, cause if folder.exists() else "no such project")
        self.folder = (folder.parent if folder.is_file() else folder).absolute()
        self.database = Database(self.folder / FILE_NAME)
        self._lock = WriteLock(self.database)
        self.refusal = "the project was opened read-only" if read_only else self._lock.take()
        """The reason why the project cannot be changed. It is empty if it can."""
        self._building = RLock()
        self._live: LiveVoice | None = None
        self._applied = -1
        """The number of changes in the history that the voice already reflects."""
        self._followed = -1
        """The number of changes to the choice of takes that the catalogue already reflects."""
        self._speaker: Speaker | None = None
        self._lexicon: tuple[int, dict[str, Pronunciation]] = -1, {}
        self._learnt = -1, NOTHING_LEARNT
        self.notices: list[str] = []
        """What had to be mended to open the project. The user should be told."""
        try:
            self.catalogue = Catalogue(self.database)
            self.history = History(self.database, lambda: self.refusal, OverrideNames(self.catalogue))
            self.language = self._stored_language()
            self.phoneset = self._read_phoneset()
            self.catalogue.presumed = self._corpus_credit()
        except BaseException:
            self.close()
            raise
        self._cache = self._open_cache()

    @classmethod
    def create(
        cls,
        folder: Path,
        corpus: Path,
        language: Language | str | None = None,
        progress: Progress = silent,
        *,
        transcripts: Path | None = None,
        credit: str = "",
        encoding: str = "",
        choices: CorpusChoices = DETECTED,
    ) -> Self:
        """Imports a corpus and returns the new project, which still has to be built.

        `language` is a `Language` or its code, and is detected if it is not given. `transcripts` names a file of
        transcripts that is kept outside the corpus. `credit` is a line that exported voices carry. If it is not
        given, it is looked for in the corpus. `encoding` is that of the text files that are not Unicode.
        `choices` can give these two as well, and also the column, the speaker and the microphone.
        """
        corpus = corpus.resolve()
        if isinstance(language, str):
            language = language_named(language)
        if is_project(folder):
            raise FileError(folder, "there is already a project here")
        if folder.resolve().is_relative_to(corpus):
            raise FileError(folder, "a project cannot be inside its corpus, which is only ever read")
        from workbench.project.build.building import import_corpus

        choices = replace(choices, transcripts=transcripts.absolute()) if transcripts else choices
        choices = replace(choices.within(corpus), encoding=encoding_named(encoding or choices.encoding))
        import_corpus(folder / PHONESET_FILE, corpus, language, choices, credit, progress)
        project = cls(folder)
        project.catalogue.set_settings(**project.catalogue.presumed)
        return project

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def close(self) -> None:
        """Writes the voice to the cache if much has changed, and lets other programs change the project."""
        if self._live and self._live.unsaved >= WORTH_SAVING and not self.refusal:
            with suppress(FileError):
                self._live.saved(self.utterances)
        self._live = None
        self.database.close()
        self._lock.release()

    def _stored_language(self) -> Language:
        try:
            return stored_language(self.catalogue.setting)
        except FileError:
            raise
        except WorkbenchError as error:
            raise FileError(self.folder, str(error)) from error

    def set_language(self, language: Language, phoneset: PhoneSet) -> None:
        """Stores another language. The voice is made again when it is next asked for. See `change_language`."""
        with self._building, self._writing():
            self.catalogue.set_language(language.to_stored())
            self.language, self.phoneset, self._speaker, self._live = language, phoneset, None, None

    def _read_phoneset(self) -> PhoneSet:
        phoneset, notice = read_or_restore(self.folder / PHONESET_FILE, self.catalogue)
        if notice:
            self.notices.append(notice)
            logging.getLogger(__name__).warning("%s: %s", self.folder, notice)
        return phoneset

    def _corpus_credit(self) -> dict[str, str]:
        """Returns the settings for the credit and the licence that the project lacks and the corpus's files give."""
        setting = self.catalogue.setting
        has = {"credit": setting("credit") or setting("credit_is_own"), "licence": setting("licence")}
        found = Credit() if all(has.values()) or not self.has_corpus else find_credit(self.corpus)
        values = {"credit": found.line, "licence": found.licence}
        return {key: value for key, value in values.items() if value and not has[key]}

    @property
    def credit(self) -> Credit:
        """Whose recordings these are. Exported voices and listening pages carry it."""
        return Credit(self.catalogue.setting("credit", ""), self.catalogue.setting("licence", ""))

    def set_credit(self, line: str) -> None:
        """Stores the user's own credit, which may be empty. The corpus's files never replace it."""
        if self.refusal:
            raise WorkbenchError(self.refusal)
        if len(line) > LONGEST_CREDIT:
            raise WorkbenchError(f"a credit can have at most {LONGEST_CREDIT:,} characters")
        self.catalogue.set_settings(credit=" ".join(line.split()), credit_is_own=True)
        self.catalogue.presumed.pop("credit", None)

    def set_digraphs(self, declared: str) -> None:
        """Stores the digraphs of a project that is read as letters, such as "ch sh ng". Call `build` afterwards.

        If they have changed, the build aligns the recordings again. Labels that a person corrected are kept.
        """
        if not isinstance(self.language, Letters):
            raise WorkbenchError(f"digraphs are for the language `letters`, and this project's is {self.language.code}")
        language = self.language.with_digraphs(declared)
        if language.digraphs != self.language.digraphs:
            with self._building, self._writing():
                aligned = (record for record in self.catalogue.records.values() if record.origin == Origin.ALIGNED)
                self.catalogue.update([replace(record, origin=Origin.NONE) for record in aligned])
                self.catalogue.set_settings(**language.to_stored(), signature="")
                self.language, self._speaker, self._live = language, None, None

    @property
    def analysis_settings(self) -> AnalysisSettings:
        """The settings with which the recordings were analysed. It is an error to ask before the first build."""
        settings = AnalysisSettings.stored_in(self.catalogue)
        if settings is None:
            raise FileError(self.folder, "the project is not built yet")
        return settings

    @property
    def corpus(self) -> Path:
        """The corpus's folder, or the folder of takes if the project has no corpus."""
        return self._place.folder

    @property
    def has_corpus(self) -> bool:
        return self._place.has_corpus

    @property
    def is_empty(self) -> bool:
        """Whether there is neither a corpus nor a take in use. Asking for the voice then raises `NoRecordings`."""
        choices = self.history.texts(Kind.TAKE)
        return not (self.has_corpus or any(TakeChoice.stored_in(self.history, name).in_use for name in choices))

    @property
    def choices(self) -> CorpusChoices:
        """What the user has chosen about how the corpus is read. `build` can change it."""
        return CorpusChoices.from_stored(self.catalogue.setting)

    @property
    def encoding(self) -> str:
        """The encoding that the user named for the corpus's files that are not Unicode. It is empty if none was."""
        return self.choices.encoding

    def corpus_news(self) -> str:
        """Returns a notice for the user if the corpus has moved or changed since the last build, or else nothing."""
        from workbench.project.corpus import corpus_signature

        if not self.has_corpus:
            return ""
        if not self.corpus.is_dir():
            return f"The corpus is no longer in {self.corpus}. The voice still works; Update asks where it went."
        with suppress(WorkbenchError):
            if corpus_signature(self.corpus, self.choices.transcripts) == self.catalogue.setting("signature"):
                return ""
        return "Files in the corpus have changed. Update takes them in, and keeps your corrections."

    def move_corpus(self, corpus: Path) -> None:
        """Notes the corpus's new place. No file is moved, and the folder must hold at least half the recordings."""
        paths = [record.audio for record in self.catalogue.records.values() if not record.is_take]
        if 2 * sum((corpus / path).is_file() for path in paths) < len(paths):
            raise FileError(corpus, f"not this project's corpus: it lacks most recordings, such as {paths[0]}")
        if not (self.has_corpus or corpus.is_dir()):
            raise FileError(corpus, "no such folder")
        if self.folder.resolve().is_relative_to(corpus.resolve()) and not self.has_corpus:
            raise FileError(self.folder, "a project cannot be inside its corpus, which is only ever read")
        with self._writing():
            if not (self.has_corpus or self.catalogue.setting("surveyed_takes")):
                self.catalogue.set_settings(rate=None)
                self._speaker = None
            self.catalogue.set_settings(**place_settings(self.folder, corpus.resolve()))

    @property
    def lexicon(self) -> Mapping[str, Pronunciation]:
        """The user's own pronunciations. It stays the same object until one changes, so callers may compare by `is`."""
        changes = self.history.changes[Kind.LEXICON]
        if self._lexicon[0] != changes:
            self._lexicon = (
                changes,
                {word: _parsed(text) for word, text in sorted(self.history.texts(Kind.LEXICON).items())},
            )
        return self._lexicon[1]

    @property
    def presets(self) -> dict[str, Preset]:
        """The presets that the user has saved, by name. The built-in ones are not among them."""
        names = sorted(self.history.texts(Kind.PRESET))
        return {name: parse_preset(self.history.get(Kind.PRESET, name), name) for name in names}

    @property
    def utterances(self) -> Utterances:
        """The recordings of the project, read with its present phone set and lexicon."""
        speaker, lexicon = self._speaker, self.lexicon
        if speaker is None or speaker.lexicon is not lexicon or speaker.phoneset is not self.phoneset:
            speaker = self._speaker = Speaker(self.analysis_settings.rate, self.language, self.phoneset, lexicon)
        assert self._cache is not None
        changes, learnt = self.history.changes[Kind.LEARNT], self._learnt
        if changes != learnt[0]:
            learnt = self._learnt = changes, Learnt(self.history.texts(Kind.LEARNT))
        return Utterances(self.catalogue, self._cache, self.history, speaker, learnt[1])

    def utterance(self, name: str) -> Utterance:
        """Returns one recording with all its corrections."""
        return self.utterances.current(name)

    def save(self, step: str, edited: Utterance) -> bool:
        """Stores an edit as one named step that can be undone, and returns whether it changed anything.

        The edit is on the disk when this returns.
        """
        return self.history.commit(step, edited.corrections(self.utterance(edited.name)))

    def voice(self, progress: Progress = silent) -> Voice:
        """Returns the voice with every edit so far. Whatever the cache lacks is built first."""
        return self._current(progress).voice

    def prepare_for_edits(self) -> None:
        """Loads the code and data that cut an utterance into units, so that the first edit is as quick as the rest."""
        records = [record for record in self.catalogue.records.values() if record.origin and record.sample_count]
        if records:
            cut(self.utterance(min(records, key=lambda record: record.sample_count).name), 0, self.judge)

    def suspects(self, progress: Progress = silent) -> Mapping[str, tuple[Suspect, ...]]:
        """Returns the places that the checks doubt, by utterance, with every edit so far taken into account."""
        return self._current(progress).suspects

    @property
    def judge(self) -> Judge:
        """The phone models and norms against which labels are checked. Only relearning changes them."""
        return (self._live or self._current(silent)).judge

    def build(
        self, progress: Progress = silent, *, encoding: str | None = None, choices: CorpusChoices | None = None
    ) -> Voice:
        """Imports what has changed in the corpus or in the phone set file, and returns the voice.

        Only the work that is not done yet is done, so a build that was stopped goes on where it was.
        `choices`, or an `encoding` alone, take the place of those that the project remembers.
        """
        from workbench.project.build.building import take_in_changes

        with self._building, self._writing():
            self._read_phoneset()
            self.catalogue.set_settings(**self.catalogue.presumed | self._corpus_credit())
            choices = choices.within(self.corpus) if choices else self.choices
            choices = replace(choices, encoding=encoding_named(choices.encoding if encoding is None else encoding))
            self.phoneset = take_in_changes(
                self.catalogue, self._place, self.language, self.folder / PHONESET_FILE, progress, choices
            )
            self._cache, self._live = self._open_cache(), None
            live = self._current(progress)
            if self.needs_refit():
                self.refit(progress)
                live = self._current(progress)
            self._live = live.saved(self.utterances) if live.unsaved else live
            return live.voice

    def needs_refit(self) -> bool:
        """Says whether the voice has grown so much since its models were fitted that `refit` is worth its time."""
        return has_outgrown_models(self.catalogue, self.language, self.phoneset)

    def refit(self, progress: Progress = silent) -> Voice:
        """Fits the speaker's models on all the recordings so far, and returns the voice.

        Meanwhile other threads can edit, add takes and ask for the voice. If `progress` cancels it, nothing changes.
        """
        from workbench.project.build.refitting import Draft, refitted

        with self._writing():
            with self._building:
                self._current(progress)
                draft = Draft.of(self.utterances)
            refit = refitted(draft, self._place, progress)
            with self._building:
                if not refit.is_overtaken(self.utterances):
                    self._take_refit(refit)
                return self._current(silent).voice

    def _take_refit(self, refit: "Refit") -> None:
        self._live, speaker = None, refit.utterances.speaker
        try:
            self._live = refit.stored_in(self.catalogue)
        finally:
            # A full disk may stop the voice from being cached after the catalogue has taken the refit.
            if self.catalogue.generation != refit.draft.generation:
                self.language, self.phoneset, self._cache = speaker.language, speaker.phoneset, refit.utterances.cache
                self._speaker, self._applied = None, -1

    def _current(self, progress: Progress) -> LiveVoice:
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
                with self._writing():
                    follow_choices(self.catalogue, records, self.language.fingerprint + format_phoneset(self.phoneset))
            self._followed = changes
        if not self.catalogue.records:
            raise NoRecordings
        if not (self._live or self._place.has_corpus or fitted_records(self.catalogue)):
            from workbench.project.build.assembly import NothingLabelled
            from workbench.project.build.refitting import Draft, refitted

            with self._writing():
                try:
                    self._take_refit(refitted(Draft.of(self.utterances), self._place, progress))
                except NothingLabelled as error:
                    raise NoRecordings(str(error)) from error

    def _label_late(self, live: LiveVoice, utterances: Utterances, progress: Progress) -> bool:
        """Prepares the late recordings, and returns whether they can join the voice without a whole build."""
        if not ((names := unready(utterances)) and self._can_write()):
            return True
        from workbench.project.build.joining import label_late

        with self._writing():
            return label_late(utterances, names, self._place, live, progress)

    def _can_write(self) -> bool:
        """Says whether the write lock can be had. If not, new takes are left to the program that holds it."""
        with suppress(WorkbenchError), self._lock.held():
            return True
        return False

    def _reassemble(self, progress: Progress) -> LiveVoice:
        """Builds the voice again after relearning, which changes its models and most labels, but no analysis."""
        from workbench.project.build.building import assemble_voice

        with self._writing():
            return assemble_voice(self.utterances, self.folder / "cache", progress)

    def _cached_voice(self) -> LiveVoice | None:
        return read_cached_voice(self.folder / "cache", self.utterances) if self._cache else None

    def _derive(self, progress: Progress) -> LiveVoice:
        from workbench.project.build.building import analyse_recordings, build_voice

        with self._writing():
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
    def _writing(self) -> Iterator[None]:
        """Holds the write lock. A project that was opened read-only borrows it for as long as it has to build."""
        with self._lock.held() as is_borrowed, one_blas_thread():
            if is_borrowed:
                self.catalogue.reload()
            yield


@lru_cache(maxsize=1 << 15)
def _parsed(stored: str) -> Pronunciation:
    return pronunciation_from_json(json.loads(stored))
