"""The text being spoken, its preset, and the result. It knows no widget."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from workbench.engine.pipeline import NothingToSay, Request
from workbench.engine.preset import Preset, builtin_preset
from workbench.engine.rehearsal import Rehearsal
from workbench.engine.synthesis import Synthesis
from workbench.errors import Cancelled, WorkbenchError
from workbench.progress import Progress
from workbench.ui.session import Session
from workbench.ui.speech.passage import Cell, Passage, pages_of
from workbench.ui.timeline.view import TimeView

LANE = "synthesis"
_RUN_UP_S = 0.7


class SpeechModel(QObject):
    changed = Signal()
    """The passage, or the problem that stands in its place."""
    selected = Signal()
    preset_changed = Signal()
    request_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.view = TimeView(self)
        self.request = Request(is_phones=session.project.language == "none")
        self.preset = builtin_preset("default")
        self.pages: list[list[str]] = []
        self.page = 0
        self.passage: Passage | None = None
        self.problem = ""
        self.cell: Cell | None = None
        self.changed_columns = np.zeros(0, bool)
        self.plays_changes = True
        self.is_shown: Callable[[], bool] = lambda: True
        self._settled: Passage | None = None
        """What the passage was before the change in progress."""
        self._rehearsal = Rehearsal()
        session.edited.connect(self.settle)

    def say(self, request: Request, play: bool = True) -> None:
        language = "none" if request.is_phones else self.session.project.language
        self.request, self.page = request, 0
        self.request_changed.emit()
        try:
            self.pages = [[request.text]] if request.like else list(pages_of(request.text, language))
        except WorkbenchError as error:
            self.pages = []
            self._fail(error)
            return
        self.turn_to(0, play)

    def turn_to(self, page: int, play: bool = False) -> None:
        self.page, self._settled = min(max(page, 0), max(len(self.pages) - 1, 0)), None
        self._synthesise(lambda passage: self._finish(passage, 0.0 if play else None))

    def set_preset(self, preset: Preset, is_final: bool = True) -> None:
        """While a slider is still moving the change is shown but not yet played."""
        self.preset = preset
        self.preset_changed.emit()
        if is_final:
            self.settle()
        else:
            self._synthesise(lambda passage: None)

    def settle(self) -> None:
        """Speak again after a change, and play from just before the first thing that it altered."""

        def finish(passage: Passage) -> None:
            from_s = passage.first_difference_s(self._settled) if self.plays_changes and self.is_shown() else None
            self._finish(passage, None if from_s is None else max(from_s - _RUN_UP_S, 0))

        self._synthesise(finish)

    def play(self, from_s: float = 0.0) -> None:
        if self.passage:
            self.session.playback.play(self, self.passage.samples, self.passage.rate, start_s=from_s)

    def select(self, cell: Cell | None) -> None:
        self.cell = cell
        self.selected.emit()

    def _synthesise(self, then: Callable[[Passage], None]) -> None:
        if not self.pages:
            return
        project, preset = self.session.project, self.preset
        requests = [replace(self.request, text=text) for text in self.pages[self.page]]

        def work(progress: Progress) -> Passage:
            return _passage(requests, list(self._rehearsal.speak(project.voice(progress), requests, preset, progress)))

        def done(passage: Passage) -> None:
            self._show(passage)
            if not self.session.jobs.is_busy(LANE):
                then(passage)

        self.session.jobs.start("Speaking", work, done, self._fail, LANE)

    def _show(self, passage: Passage) -> None:
        before, self.passage, self.problem = self.passage, passage, ""
        self.changed_columns = passage.changed_from(self._settled)
        duration_s, view = float(passage.starts_s[-1]), self.view
        if before and passage.has_same_words(before):
            if self.cell and len(passage.chosen) == len(before.chosen):
                self.cell = passage.chosen_cell(self.cell.column)
            else:
                self.cell = None
            start_s, end_s = (0, duration_s) if view.shows_all else (view.start_s, view.end_s)
            view.duration_s = duration_s
            view.show(start_s, end_s)
        else:
            self.cell = None
            view.reset(duration_s)
        self.changed.emit()
        self.selected.emit()

    def _finish(self, passage: Passage, play_from_s: float | None) -> None:
        self._settled = passage
        if play_from_s is not None:
            self.play(play_from_s)

    def _fail(self, error: BaseException) -> None:
        if not isinstance(error, WorkbenchError | Cancelled):
            raise error
        self.passage, self.cell, self.problem = None, None, str(error) or "cancelled"
        self.changed.emit()
        self.selected.emit()


def _passage(requests: list[Request], results: list[Synthesis | NothingToSay]) -> Passage:
    spoken = [
        (request, result) for request, result in zip(requests, results, strict=True) if isinstance(result, Synthesis)
    ]
    unspoken = [result for result in results if isinstance(result, NothingToSay)]
    if not spoken:
        raise unspoken[0]
    notices = [notice for _, result in spoken for notice in result.notices] + [each.notice for each in unspoken]
    kept_requests, sentences = zip(*spoken, strict=True)
    return Passage(kept_requests, sentences, tuple(dict.fromkeys(filter(None, notices))))
