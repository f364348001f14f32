"""A project's prompts: where they come from, which were skipped, and which to record next.

The functions that store something are quick, and each is a step that can be undone. Making `Prompts` reads every
sentence, which takes seconds, so a window does that in a job.
"""

from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.formats.ssml_text import SsmlError
from workbench.progress import Progress, silent
from workbench.project.edit.tuning_store import kept_sentences
from workbench.project.project import Project
from workbench.project.reports.pools import SentenceReader, Unusable, builtin_pool
from workbench.project.store.history import History, Kind
from workbench.project.store.takes import TakeChoice
from workbench.project.takes.needs import Coverage, PromptNeeds
from workbench.project.takes.prompt_text import PromptText, Reported, read_prompt_text, read_prompts
from workbench.text.ssml.splitting import without_markup

BUILTIN_NAME = "the built-in sentences"
_OWN_TEXT = (Kind.SENTENCES, "prompts")
_SKIPPED = (Kind.SENTENCES, "skipped prompts")


def read_own_text(project: Project, path: Path, progress: Progress = silent) -> PromptText:
    """Returns the prompts in a user's text file, and what had to be left out. `use_text` then stores them."""
    return read_prompt_text(path, _reader(project), progress)


def use_text(history: History, text: PromptText | None) -> None:
    """Copies a text's prompts into the project, in place of those it had. With None, the built-in pool is used."""
    stored = {"name": text.name, "sentences": text.sentences} if text else None
    history.commit(f"Take prompts from {text.name if text else BUILTIN_NAME}", {_OWN_TEXT: stored})


def stored_text(project: Project) -> PromptText:
    """Returns the user's own prompts, or else the built-in ones. It is an error if the language has none."""
    if stored := project.history.get(*_OWN_TEXT):
        return PromptText(stored["name"], tuple(stored["sentences"]))
    return PromptText(BUILTIN_NAME, tuple(dict.fromkeys(line for _, line in builtin_pool(project.language))))


def skipped_prompts(history: History) -> list[str]:
    return list(history.get(*_SKIPPED) or [])


def skip_prompt(history: History, prompt: str) -> None:
    """Keeps a prompt from being offered again."""
    history.commit("Skip a prompt", {_SKIPPED: list(dict.fromkeys([*skipped_prompts(history), prompt]))})


def restore_skipped(history: History) -> None:
    history.commit("Offer the skipped prompts again", {_SKIPPED: None})


class Prompts:
    """The prompts of a project, read once so that the next can be chosen at any time."""

    def __init__(self, project: Project, progress: Progress = silent) -> None:
        self._project = project
        self._source = project.history.texts(Kind.SENTENCES).get(_OWN_TEXT[1]), project.language.code
        stored = stored_text(project)
        self._reader = _reader(project).widened(Reported(stored.sentences, progress))
        contexts, left_out = read_prompts(stored.sentences, self._reader, progress)
        if not contexts:
            raise WorkbenchError(f"no sentence of {stored.name} can be a prompt; the first is {left_out[0]}")
        self.text = PromptText(stored.name, tuple(contexts), left_out)
        self._numbers = {sentence: number for number, sentence in enumerate(contexts)}
        self._needs = PromptNeeds(list(contexts.values()), self._reader.phoneset)
        self._tests: dict[str, list[Ints]] = {}
        self._tested(())

    @property
    def is_stale(self) -> bool:
        """Whether the project has had another text or language since, so that the prompts must be read again."""
        project = self._project
        return self._source != (project.history.texts(Kind.SENTENCES).get(_OWN_TEXT[1]), project.language.code)

    def next(self, voice: Voice | None, done: Iterable[str] = (), wanted: Sequence[str] = ()) -> str | None:
        """Returns the prompt that adds most to the voice, or None if all are recorded or skipped. See `upcoming`."""
        return next(iter(self.upcoming(voice, 1, done, wanted)), None)

    def upcoming(
        self, voice: Voice | None, count: int, done: Iterable[str] = (), wanted: Sequence[str] = ()
    ) -> list[str]:
        """Returns the next prompts in order. `voice` is None until the project has one.

        No prompt is offered that was skipped, has been recorded, or is among `done`, which is for a prompt whose take
        is not kept yet. The sounds of the project's test sentences count for more, and so do those of `wanted`.
        """
        needs, recorded = self._needs, _recorded_texts(self._project)
        joined = self._numbered(text for name, text in recorded if voice and name in voice.numbers)
        waiting = self._numbered([*done, *(text for _, text in recorded)]) - joined
        have = needs.met(needs.in_voice(voice), list(joined))
        is_open = np.ones(len(self._numbers), np.bool_)
        is_open[list(joined | waiting | self._numbered(skipped_prompts(self._project.history)))] = False
        order = needs.order(have + needs.in_prompts(list(waiting)), is_open, self._tested(wanted))
        return [self.text.sentences[number] for number in islice(order, count)]

    def coverage(self, voice: Voice | None) -> Coverage:
        """Returns how many of the phones and diphones in the prompts the voice has."""
        return self._needs.coverage(self._needs.in_voice(voice))

    def _numbered(self, sentences: Iterable[str]) -> set[int]:
        return {self._numbers[sentence] for sentence in sentences if sentence in self._numbers}

    def _tested(self, wanted: Sequence[str]) -> Floats:
        """Counts the needs of the test sentences. One that cannot be spoken has none."""
        known, self._tests = self._tests, {}
        for sentence in [*kept_sentences(self._project.history), *wanted]:
            try:
                self._tests[sentence] = (
                    known[sentence]
                    if sentence in known
                    else [self._reader.context(without_markup(sentence, self._project.language))]
                )
            except (Unusable, SsmlError):
                self._tests[sentence] = []
        return self._needs.in_sentences([context for each in self._tests.values() for context in each])


def _recorded_texts(project: Project) -> list[tuple[str, str]]:
    """Returns each utterance's name with its text. A take's is its prompt, even if that was edited since."""
    texts = [(record.name, record.text) for record in list(project.catalogue.records.values())]
    if project.database.has_table("take"):
        takes = project.database.query("SELECT name, json_extract(contents, '$.text') FROM take")
        texts += [(name, text) for name, text in takes if TakeChoice.stored_in(project.history, name).in_use]
    return texts


def _reader(project: Project) -> SentenceReader:
    return SentenceReader(project.language, project.phoneset, project.lexicon)
