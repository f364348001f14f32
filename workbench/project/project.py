"""A project folder, opened."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from threading import RLock
from types import TracebackType
from typing import Self

from workbench.engine.preset import Preset, parse_preset
from workbench.engine.voice import Voice
from workbench.errors import FileError, WorkbenchError
from workbench.formats.phoneset_file import format_phoneset, read_phoneset
from workbench.formats.textfile import write_text
from workbench.progress import Progress, one_blas_thread, silent
from workbench.project.analysing import analyse_corpus, stored_settings, survey, unanalysed
from workbench.project.analysis import AnalysisSettings
from workbench.project.analysis_cache import AnalysisCache
from workbench.project.assembly import cut
from workbench.project.catalogue import Catalogue
from workbench.project.checks.judging import Judge
from workbench.project.checks.suspect import Suspect
from workbench.project.corpus import corpus_signature, scan_corpus
from workbench.project.database import FILE_NAME, Database
from workbench.project.history import History, Kind
from workbench.project.importing import import_listing
from workbench.project.labelling import adopt_supplied_labels, align_unlabelled
from workbench.project.live_voice import LiveVoice, build_voice, load_voice
from workbench.project.locking import WriteLock
from workbench.project.phone_inventory import covering, detect_language, first_phoneset
from workbench.project.utterance import Speaker, Utterance
from workbench.project.utterances import Utterances
from workbench.speech.reading import Pronunciation, pronunciation_from_json
from workbench.text.languages import prepare

PHONESET_FILE = "phoneset.toml"
_WORTH_SAVING = 25


class CorpusMissing(FileError):
    """The corpus is no longer where the project last saw it."""


def is_project(path: Path) -> bool:
    return (path / FILE_NAME).is_file() or (path.name == FILE_NAME and path.is_file())


class Project:
    """Whoever opens a project first may change it. Others can read it and speak with it."""

    def __init__(self, folder: Path, *, read_only: bool = False) -> None:
        if not is_project(folder):
            raise FileError(folder, f"not a project: it holds no {FILE_NAME}" if folder.exists() else "no such project")
        self.folder = (folder.parent if folder.is_file() else folder).absolute()
        self.database = Database(self.folder / FILE_NAME)
        self._lock = WriteLock(self.database)
        self.refusal = "the project was opened read-only" if read_only else self._lock.take()
        """Why the project cannot be changed; empty if it can."""
        self._building = RLock()
        self._live: LiveVoice | None = None
        try:
            self.catalogue = Catalogue(self.database)
            self.history = History(self.database, lambda: self.refusal)
            self.phoneset = read_phoneset(self.folder / PHONESET_FILE)
        except BaseException:
            self.close()
            raise
        self._cache = self._open_cache()

    @classmethod
    def create(
        cls,
        folder: Path,
        corpus: Path,
        language: str | None = None,
        progress: Progress = silent,
        *,
        transcripts: Path | None = None,
        credit: str = "",
    ) -> Self:
        """Import a corpus, whose `transcripts` may be kept outside it, into a project that still has to be built."""
        corpus = corpus.resolve()
        if is_project(folder):
            raise FileError(folder, "there is already a project here")
        if folder.resolve().is_relative_to(corpus):
            raise FileError(folder, "a project cannot be inside its corpus, which is only ever read")
        listing, signature = scan_corpus(corpus, progress, transcripts), corpus_signature(corpus, transcripts)
        language = language or detect_language(listing.entries)
        phoneset = first_phoneset(language, listing.entries, corpus)
        if not (folder / PHONESET_FILE).exists():
            write_text(folder / PHONESET_FILE, format_phoneset(phoneset))
        # The file takes its name only when it is whole, so that a kill leaves no half-made project.
        partial = folder / f".{FILE_NAME}.part"
        partial.unlink(missing_ok=True)
        with ExitStack() as cleanup:
            cleanup.callback(partial.unlink, missing_ok=True)
            database = cleanup.enter_context(closing(Database(partial, create=True)))
            catalogue = Catalogue(database)
            catalogue.set_settings(language=language, **_corpus_settings(folder, corpus))
            catalogue.set_settings(transcripts=str(transcripts.absolute()) if transcripts else "", credit=credit)
            catalogue.set_settings(signature=signature, phoneset=format_phoneset(phoneset))
            import_listing(catalogue, corpus, listing, phoneset)
            database.close()
            partial.replace(folder / FILE_NAME)
        return cls(folder)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def close(self) -> None:
        if self._live and self._live.unsaved >= _WORTH_SAVING and not self.refusal:
            with suppress(FileError):
                self._live.saved(self.utterances)
        self._live = None
        self.database.close()
        self._lock.release()

    @property
    def language(self) -> str:
        return str(self.catalogue.setting("language"))

    @property
    def analysis_settings(self) -> AnalysisSettings:
        settings = stored_settings(self.catalogue)
        if settings is None:
            raise FileError(self.folder, "the project is not built yet")
        return settings

    @property
    def corpus(self) -> Path:
        """Where it was, or where it is if it moved along with the project."""
        absolute = Path(self.catalogue.setting("corpus"))
        relative = (self.folder / self.catalogue.setting("corpus_relative")).resolve()
        return relative if relative.is_dir() and not absolute.is_dir() else absolute

    @property
    def transcripts(self) -> Path | None:
        """The transcript list, if it is kept outside the corpus."""
        path = self.catalogue.setting("transcripts")
        return Path(path) if path else None

    def corpus_news(self) -> str:
        """What the user should know if the corpus is not as it was at the last build; else nothing."""
        if not self.corpus.is_dir():
            return f"The corpus is no longer in {self.corpus}. The voice still works; Update asks where it went."
        with suppress(WorkbenchError):
            if corpus_signature(self.corpus, self.transcripts) == self.catalogue.setting("signature"):
                return ""
        return "Files in the corpus have changed. Update takes them in, and keeps your corrections."

    def move_corpus(self, corpus: Path) -> None:
        paths = [record.audio for record in self.catalogue.records.values()]
        if 2 * sum((corpus / path).is_file() for path in paths) < len(paths):
            raise FileError(corpus, f"not this project's corpus: it lacks most recordings, such as {paths[0]}")
        with self._writing():
            self.catalogue.set_settings(**_corpus_settings(self.folder, corpus.resolve()))

    @property
    def lexicon(self) -> dict[str, Pronunciation]:
        words = self.history.texts(Kind.LEXICON)
        return {word: pronunciation_from_json(self.history.get(Kind.LEXICON, word)) for word in sorted(words)}

    @property
    def presets(self) -> dict[str, Preset]:
        """The user's own."""
        names = sorted(self.history.texts(Kind.PRESET))
        return {name: parse_preset(self.history.get(Kind.PRESET, name), name) for name in names}

    @property
    def utterances(self) -> Utterances:
        speaker = Speaker(self.analysis_settings.rate, self.language, self.phoneset, self.lexicon)
        assert self._cache is not None
        return Utterances(self.catalogue, self._cache, self.history, speaker)

    def utterance(self, name: str) -> Utterance:
        return self.utterances.current(name)

    def save(self, step: str, edited: Utterance) -> bool:
        """Store an edit as one named step. It is on the disk when this returns."""
        return self.history.commit(step, edited.corrections(self.utterance(edited.name)))

    def voice(self, progress: Progress = silent) -> Voice:
        """The voice with every edit so far. Whatever the cache lacks is built first."""
        return self._current(progress).voice

    def prepare_for_edits(self) -> None:
        """Load what cutting an utterance again needs, so that the first edit is as quick as the rest."""
        records = [record for record in self.catalogue.records.values() if record.origin and record.sample_count]
        if records:
            cut(self.utterance(min(records, key=lambda record: record.sample_count).name), 0, self.judge)

    def suspects(self, progress: Progress = silent) -> Mapping[str, tuple[Suspect, ...]]:
        """By utterance, with every edit so far."""
        return self._current(progress).suspects

    @property
    def judge(self) -> Judge:
        """The phone models and norms, which no edit changes."""
        return (self._live or self._current(silent)).judge

    def _current(self, progress: Progress) -> LiveVoice:
        with self._building:
            self._live = self._live or self._load_voice()
            if self._live is None:
                with self._writing():
                    self._live = self._derive(progress)
            self._live = self._live.caught_up(self.utterances, progress)
            return self._live

    def build(self, progress: Progress = silent) -> Voice:
        """Take in what changed in the corpus and the phone set file, and do whatever is not done yet."""
        with self._building, self._writing():
            self._take_in_corpus(progress)
            self._cache = self._open_cache()
            self._live = (self._load_voice() or self._derive(progress)).caught_up(self.utterances, progress)
            if self._live.unsaved:
                self._live = self._live.saved(self.utterances)
            return self._live.voice

    def _take_in_corpus(self, progress: Progress) -> None:
        corpus, catalogue = self._existing_corpus(), self.catalogue
        signature, self.phoneset = (
            corpus_signature(corpus, self.transcripts),
            read_phoneset(self.folder / PHONESET_FILE),
        )
        if catalogue.setting("signature") == signature and catalogue.setting("phoneset") == format_phoneset(
            self.phoneset
        ):
            return
        listing = scan_corpus(corpus, progress, self.transcripts)
        if (phoneset := covering(self.phoneset, listing.entries, corpus)) != self.phoneset:
            write_text(self.folder / PHONESET_FILE, format_phoneset(phoneset))
            self.phoneset = phoneset
        import_listing(catalogue, corpus, listing, phoneset)
        catalogue.set_settings(signature=signature, phoneset=format_phoneset(phoneset))

    def _load_voice(self) -> LiveVoice | None:
        return load_voice(self.folder / "cache", self.utterances) if self._cache else None

    def _derive(self, progress: Progress) -> LiveVoice:
        settings = stored_settings(self.catalogue) or survey(self.catalogue, self._existing_corpus(), progress)
        self._cache = cache = self._open_cache()
        assert cache is not None
        for other in set(self.folder.glob("cache/analysis-*")) - {cache.folder}:
            shutil.rmtree(other, ignore_errors=True)
        cache.forget_damaged(progress)
        if any(record.sample_count or not record.problem for record in unanalysed(self.catalogue, cache)):
            self._existing_corpus()
        if self.corpus.is_dir():
            analyse_corpus(self.catalogue, self.corpus, cache, settings, progress)
        progress("Preparing the dictionary", 0, 1)
        prepare(self.language)
        adopt_supplied_labels(self.utterances, progress)
        align_unlabelled(self.utterances, progress)
        return build_voice(self.folder / "cache", self.utterances, progress)

    def _open_cache(self) -> AnalysisCache | None:
        settings = stored_settings(self.catalogue)
        return AnalysisCache(self.folder / "cache" / f"analysis-{settings.key}") if settings else None

    def _existing_corpus(self) -> Path:
        if not self.corpus.is_dir():
            raise CorpusMissing(self.corpus, "the corpus is no longer here; give its new place with build --corpus")
        return self.corpus

    @contextmanager
    def _writing(self) -> Iterator[None]:
        """One that was opened only to be read takes the lock for as long as it has to build."""
        with self._lock.held() as is_borrowed, one_blas_thread():
            if is_borrowed:
                self.catalogue.reload()
            yield


def _corpus_settings(folder: Path, corpus: Path) -> dict[str, str]:
    relative = str(corpus)
    with suppress(ValueError):
        relative = Path(os.path.relpath(corpus, folder.resolve())).as_posix()
    return {"corpus": str(corpus), "corpus_relative": relative}
