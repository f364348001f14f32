"""An open project, which ties together its database, its cache and its voice."""

import logging
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from types import TracebackType
from typing import Self

from workbench.engine.preset import Preset, parse_preset
from workbench.engine.voice import Voice
from workbench.errors import FileError, WorkbenchError
from workbench.formats.encodings import encoding_named
from workbench.progress import Progress, silent
from workbench.project.build.upkeep import NoRecordings, Upkeep, analysis_settings_of
from workbench.project.checks.judging import Judge
from workbench.project.checks.suspect import Suspect
from workbench.project.corpus_choices import DETECTED, CorpusChoices
from workbench.project.recordings.analysis import AnalysisSettings
from workbench.project.recordings.utterance import Utterance
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.catalogue import Catalogue, Origin
from workbench.project.store.corpus_credit import LONGEST_CREDIT, Credit, find_credit
from workbench.project.store.corpus_place import CorpusPlace, place_settings
from workbench.project.store.database import FILE_NAME, Database
from workbench.project.store.history import History, Kind
from workbench.project.store.locking import WriteLock
from workbench.project.store.phoneset_copy import PHONESET_FILE, read_or_restore
from workbench.project.store.replacements import OverrideNames
from workbench.project.store.takes import TakeChoice
from workbench.project.voice.cutting import cut
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Pronunciation
from workbench.text.languages.base import Language
from workbench.text.languages.letters import Letters
from workbench.text.languages.registry import language_named, stored_language

__all__ = ["NoRecordings", "Project", "is_project"]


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
        self.notices: list[str] = []
        """What had to be mended to open the project. The user should be told."""
        try:
            self.catalogue = Catalogue(self.database)
            self.history = History(self.database, lambda: self.refusal, OverrideNames(self.catalogue))
            language, phoneset = self._stored_language(), self._read_phoneset()
            self.catalogue.presumed = self._corpus_credit()
            self._upkeep = Upkeep(self.catalogue, self.history, self._lock, language, phoneset)
        except BaseException:
            self.database.close()
            self._lock.release()
            raise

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
        self._upkeep.close(may_write=not self.refusal)
        self.database.close()
        self._lock.release()

    @property
    def language(self) -> Language:
        return self._upkeep.language

    @property
    def phoneset(self) -> PhoneSet:
        return self._upkeep.phoneset

    def _stored_language(self) -> Language:
        try:
            return stored_language(self.catalogue.setting)
        except FileError:
            raise
        except WorkbenchError as error:
            raise FileError(self.folder, str(error)) from error

    def set_language(self, language: Language, phoneset: PhoneSet) -> None:
        """Stores another language. The voice is made again when it is next asked for. See `change_language`."""
        with self._upkeep.changing():
            self.catalogue.set_language(language.to_stored())
            self._upkeep.start_again(language, phoneset)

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
            with self._upkeep.changing():
                aligned = (record for record in self.catalogue.records.values() if record.origin == Origin.ALIGNED)
                self.catalogue.update([replace(record, origin=Origin.NONE) for record in aligned])
                self.catalogue.set_settings(**language.to_stored(), signature="")
                self._upkeep.start_again(language, self.phoneset)

    @property
    def analysis_settings(self) -> AnalysisSettings:
        """The settings with which the recordings were analysed. It is an error to ask before the first build."""
        return analysis_settings_of(self.catalogue)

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
        with self._upkeep.writing():
            if not (self.has_corpus or self.catalogue.setting("surveyed_takes")):
                self._upkeep.forget_rate()
            self.catalogue.set_settings(**place_settings(self.folder, corpus.resolve()))

    @property
    def lexicon(self) -> Mapping[str, Pronunciation]:
        """The user's own pronunciations. It stays the same object until one changes, so callers may compare by `is`."""
        return self._upkeep.lexicon

    @property
    def presets(self) -> dict[str, Preset]:
        """The presets that the user has saved, by name. The built-in ones are not among them."""
        names = sorted(self.history.texts(Kind.PRESET))
        return {name: parse_preset(self.history.get(Kind.PRESET, name), name) for name in names}

    @property
    def utterances(self) -> Utterances:
        """The recordings of the project, read with its present phone set and lexicon."""
        return self._upkeep.utterances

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
        return self._upkeep.current(progress).voice

    def prepare_for_edits(self) -> None:
        """Loads the code and data that cut an utterance into units, so that the first edit is as quick as the rest."""
        records = [record for record in self.catalogue.records.values() if record.origin and record.sample_count]
        if records:
            cut(self.utterance(min(records, key=lambda record: record.sample_count).name), 0, self.judge)

    def suspects(self, progress: Progress = silent) -> Mapping[str, tuple[Suspect, ...]]:
        """Returns the places that the checks doubt, by utterance, with every edit so far taken into account."""
        return self._upkeep.current(progress).suspects

    @property
    def judge(self) -> Judge:
        """The phone models and norms against which labels are checked. Only relearning changes them."""
        return self._upkeep.judge

    def build(
        self, progress: Progress = silent, *, encoding: str | None = None, choices: CorpusChoices | None = None
    ) -> Voice:
        """Imports what has changed in the corpus or in the phone set file, and returns the voice.

        Only the work that is not done yet is done, so a build that was stopped goes on where it was.
        `choices`, or an `encoding` alone, take the place of those that the project remembers.
        """
        from workbench.project.build.building import take_in_changes

        with self._upkeep.changing():
            self._read_phoneset()
            self.catalogue.set_settings(**self.catalogue.presumed | self._corpus_credit())
            choices = choices.within(self.corpus) if choices else self.choices
            choices = replace(choices, encoding=encoding_named(choices.encoding if encoding is None else encoding))
            phoneset = take_in_changes(
                self.catalogue, self._place, self.language, self.folder / PHONESET_FILE, progress, choices
            )
            self._upkeep.start_again(self.language, phoneset)
            return self._upkeep.built(progress)

    def needs_refit(self) -> bool:
        """Says whether the voice has grown so much since its models were fitted that `refit` is worth its time."""
        return self._upkeep.needs_refit()

    def refit(self, progress: Progress = silent) -> Voice:
        """Fits the speaker's models on all the recordings so far, and returns the voice.

        Meanwhile other threads can edit, add takes and ask for the voice. If `progress` cancels it, nothing changes.
        """
        return self._upkeep.refit(progress)

    @property
    def _place(self) -> CorpusPlace:
        return CorpusPlace.stored_in(self.catalogue, self.folder)
