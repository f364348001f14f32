"""The prompts that a person has been through, the one in hand, and those that come next."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from workbench.engine.voice import Voice
from workbench.progress import Progress
from workbench.project.store.history import Kind, Step
from workbench.project.takes import prompts, store
from workbench.project.takes.needs import Coverage
from workbench.project.takes.prompt_text import PromptText
from workbench.ui.dialogs import sentence
from workbench.ui.refusals import report
from workbench.ui.session import Session

_AHEAD = 5
_WANTED = "sentence_to_hear"


@dataclass
class Prompt:
    text: str
    name: str = ""
    """Its utterance. A new prompt has none until its first take."""


class Script(QObject):
    """A job keeps the next few prompts ready, so that going on never waits."""

    changed = Signal()
    arrived = Signal()
    """A prompt that was waited for is now in hand, or there is none."""
    told = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._project = session, session.project
        self.voice: Voice | None = None
        self.coverage: Coverage | None = None
        self.source_name = ""
        self.why_none = "Choosing a sentence…"
        self.wanted: str = self._project.catalogue.setting(_WANTED, "")
        """The sentence that the user likes to hear in the voice so far. Its sounds count for more."""
        takes = store.all_takes(self._project)
        self._trail = list({take.name: Prompt(take.text, take.name) for take in takes}.values())
        self._at = len(self._trail)
        self._upcoming: list[str] = []
        self._prompts: prompts.Prompts | None = None
        self._asked = 0
        self._has_given_up = False
        if self._trail and self._is_unfinished(self._trail[-1]):
            self._at -= 1
        session.edited.connect(self._follow)

    @property
    def prompt(self) -> Prompt | None:
        return self._trail[self._at] if self._at < len(self._trail) else None

    @property
    def can_go_back(self) -> bool:
        return self._at > 0

    @property
    def may_retry(self) -> bool:
        """Whether there is no prompt because the reading of the sentences was cancelled or failed."""
        return self._has_given_up and self.prompt is None

    def retry(self) -> None:
        self._fill()
        self.changed.emit()

    def go_on(self) -> None:
        self._at = min(self._at + 1, len(self._trail))
        self._fill()

    def go_back(self) -> None:
        self._at = max(self._at - 1, 0)

    def go_to(self, name: str, text: str) -> None:
        """Puts an utterance before the prompt in hand, which comes again after it."""
        if self.prompt and self.prompt.name == name:
            self.prompt.text = text
            return
        self._at -= sum(each.name == name for each in self._trail[: self._at])
        self._trail = [each for each in self._trail if each.name != name]
        self._trail.insert(self._at, Prompt(text, name))

    def skip(self) -> None:
        """Goes on. A prompt that is not in the voice is not offered again."""
        if (prompt := self.prompt) and self._is_unfinished(prompt):
            prompts.skip_prompt(self._project.history, prompt.text)
            del self._trail[self._at]
            self._fill()
        else:
            self.go_on()

    def retext(self, name: str, text: str) -> None:
        for prompt in self._trail:
            if prompt.name == name:
                prompt.text = text

    def want(self, text: str) -> None:
        if text != self.wanted:
            self.wanted = text
            self._session.remember(**{_WANTED: text})
            self.refresh()

    def use_file(self, path: Path) -> None:
        self._session.jobs.start(
            "Reading your text", lambda progress: prompts.read_own_text(self._project, path, progress), self.use_text
        )

    def use_text(self, text: PromptText | None) -> None:
        """Takes the prompts from a text from now on, or from the built-in pool for None."""
        prompts.use_text(self._project.history, text)
        self.told.emit(text.summary() if text else "The built-in sentences are used.")

    def refresh(self) -> None:
        """Chooses the coming prompts again, for the voice as it is now."""
        voice, wanted = self.voice, [self.wanted] if self.wanted else []
        done = [each.text for each in self._trail[self._at :]]
        self._asked = asked = self._asked + 1
        self._has_given_up = False

        def choose(progress: Progress) -> tuple[list[str], Coverage, str]:
            if self._prompts is None or self._prompts.is_stale:
                self._prompts = prompts.Prompts(self._project, progress)
            pool = self._prompts
            return pool.upcoming(voice, _AHEAD, done, wanted), pool.coverage(voice), pool.text.name

        def take_in(chosen: tuple[list[str], Coverage, str]) -> None:
            if asked == self._asked:
                self._upcoming, self.coverage, self.source_name = chosen
                self._settle("Every sentence is recorded or skipped. To go on, choose a text of your own.")

        def give_up(error: BaseException) -> None:
            if asked != self._asked:
                return
            self._upcoming, self._has_given_up = [], True
            self._settle("No sentences were read. Press Space to try again, or choose a text.")
            report(error, lambda message: self._settle(sentence(message)))

        self._session.jobs.start("Choosing the next sentences", choose, take_in, give_up)

    def _is_unfinished(self, prompt: Prompt) -> bool:
        project = self._project
        is_in_use = prompt.name in project.catalogue.records or store.take_in_use(project, prompt.name)
        return not is_in_use and prompt.text not in prompts.skipped_prompts(project.history)

    def _settle(self, why_none: str) -> None:
        is_awaited = self.prompt is None
        if is_awaited and self._upcoming:
            self._fill()
        else:
            self.why_none = why_none
        self.changed.emit()
        if is_awaited:
            self.arrived.emit()

    def _fill(self) -> None:
        if self.prompt is None:
            self.why_none = "Choosing a sentence…"
            if self._upcoming:
                self._trail.append(Prompt(self._upcoming.pop(0)))
            self.refresh()

    def _follow(self, step: Step) -> None:
        if step.touched(Kind.SENTENCES):
            if self._prompts and self._prompts.is_stale:
                self._trail[self._at :] = [each for each in self._trail[self._at :] if each.name]
                self._upcoming, self.why_none = [], "Choosing a sentence…"
                self.changed.emit()
            self.refresh()
