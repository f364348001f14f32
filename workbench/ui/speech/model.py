"""The text being spoken, its preset, and the result. It knows no widget."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
from PySide6.QtCore import QObject, Qt, Signal

from workbench.engine.candidate_cache import CandidateCache
from workbench.engine.overrides import Overrides
from workbench.engine.pipeline import NothingToSay, Request
from workbench.engine.preset import Preset, builtin_preset
from workbench.engine.waveform.synthesis import Synthesis
from workbench.errors import Cancelled, WorkbenchError
from workbench.progress import Progress
from workbench.project.store.history import UTTERANCE_KINDS, Kind, Step
from workbench.text.languages.labels_only import LABELS_ONLY
from workbench.ui.session import Session
from workbench.ui.speech.passage import Cell, Passage, pages_of
from workbench.ui.timeline.view import TimeView

LANE = "synthesis"
_RUN_UP_S = 0.7
_READABLE_S = 5.0
"""About as much speech as leaves room for its words and phones."""


class SpeechModel(QObject):
    changed = Signal()
    """The passage, or the problem that stands in its place."""
    selected = Signal()
    preset_changed = Signal()
    request_changed = Signal()
    settled = Signal()
    """A change is complete, and its result is on show."""
    unchanged = Signal()
    """After `changed`, if the change left the sound as it was."""
    _arrived = Signal(object, object, bool)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.view = TimeView(self)
        self.request = Request(is_phones=not session.project.language.reads_text)
        self.preset = builtin_preset("default")
        self.pages: list[list[str]] = []
        self.page = 0
        self.passage: Passage | None = None
        self.problem = ""
        self.cell: Cell | None = None
        self.changed_columns = np.zeros(0, bool)
        self.plays_changes = True
        self.is_shown: Callable[[], bool] = lambda: True
        self.prepare: Callable[[Passage], None] = lambda passage: None
        """Runs on the worker, before a passage is shown."""
        self._settled: Passage | None = None
        """What the passage was before the change in progress."""
        self._candidates = CandidateCache()
        self._stream: object = None
        self._draft: dict[str, Overrides] = {}
        self._arrived.connect(self._play_on, Qt.ConnectionType.QueuedConnection)
        session.edited.connect(self._follow)
        session.playback.ended.connect(self._read_on)

    def say(self, request: Request, play: bool = True) -> None:
        """The first page is spoken at once, while the rest of a long text is still being split."""
        language = LABELS_ONLY if request.is_phones else self.session.project.language
        self.request, self.page = request, 0
        self.request_changed.emit()
        try:
            pages = iter([[request.text]]) if request.like else pages_of(request.text, language)
            self.pages = first = list(islice(pages, 1))
        except WorkbenchError as error:
            self.pages = first = []
            self._fail(error)
            return

        def add_pages(rest: list[list[str]]) -> None:
            first.extend(rest)
            self.request_changed.emit()

        def split_the_rest() -> None:
            self.session.jobs.start("Splitting the text", partial(_split_gently, pages), add_pages)

        self.turn_to(0, play, split_the_rest)

    def turn_to(self, page: int, play: bool = False, then: Callable[[], None] = lambda: None) -> None:
        """If it is to `play`, that begins with the first sentence, before the others are ready."""
        self.page, self._settled = min(max(page, 0), max(len(self.pages) - 1, 0)), None
        self._stream = stream = object() if play else None

        def finish(passage: Passage) -> None:
            self._finish(passage, None)
            then()

        self._synthesise(finish, stream)

    def preview(self, sentence: int, overrides: Overrides) -> None:
        """Speak with overrides that are not stored yet."""
        assert self.passage is not None
        self._draft = {self.passage.requests[sentence].text: overrides}
        self._synthesise(lambda passage: None)

    def drop_preview(self) -> None:
        if self._draft:
            self._draft = {}
            self.settle()

    def swap_preset(self, preset: Preset) -> None:
        """If speech is playing, it goes on from the same point of the same phone."""
        before = self.passage
        self._take_preset(preset)

        def finish(passage: Passage) -> None:
            position_s = self.session.playback.position_s(self)
            self._finish(
                passage, passage.same_moment_s(before, position_s) if before and position_s is not None else None
            )

        self._synthesise(finish)

    def set_preset(self, preset: Preset, is_final: bool = True) -> None:
        """While a slider is still moving the change is shown but not yet played."""
        self._take_preset(preset)
        if is_final:
            self.settle()
        else:
            self._synthesise(lambda passage: None)

    def settle(self) -> None:
        """Speak again after a change, and play from just before the first thing that it altered."""

        def finish(passage: Passage) -> None:
            from_s = passage.first_difference_s(self._settled)
            if from_s is None and self._settled and self.is_shown():
                self.unchanged.emit()
            is_heard = self.plays_changes and self.is_shown()
            self._finish(passage, max(from_s - _RUN_UP_S, 0) if is_heard and from_s is not None else None)

        self._synthesise(finish)

    def play(self, from_s: float = 0.0, turns_pages: bool = True) -> None:
        if self.passage:
            self._stream = None
            self.session.playback.play(
                self, self.passage.samples, self.passage.rate, start_s=from_s, turns_pages=turns_pages
            )

    def select(self, cell: Cell | None) -> None:
        self.cell = cell
        self.selected.emit()

    def _take_preset(self, preset: Preset) -> None:
        # The preset before may still be making what it needs on first use, which takes seconds.
        if preset.name != self.preset.name:
            self.session.jobs.cancel(LANE)
        self.preset = preset
        self.preset_changed.emit()

    def _synthesise(self, then: Callable[[Passage], None], stream: object = None) -> None:
        if not self.pages:
            return
        project, preset = self.session.project, self.preset
        requests = [replace(self.request, text=text, overrides=self._draft.get(text)) for text in self.pages[self.page]]

        def work(progress: Progress) -> Passage:
            results: list[Synthesis | NothingToSay] = []
            try:
                for result in self._candidates.speak(project.voice(progress), requests, preset, progress):
                    if stream and isinstance(result, Synthesis):
                        self._arrived.emit(stream, result, not any(isinstance(each, Synthesis) for each in results))
                    results.append(result)
                    progress("Speaking", len(results), len(requests))
            finally:
                self._arrived.emit(stream, None, False)
            passage = _passage(requests, results)
            self.prepare(passage)
            return passage

        def done(passage: Passage) -> None:
            self._show(passage)
            if not self.session.jobs.is_busy(LANE):
                then(passage)

        self.session.jobs.start("Speaking", work, done, self._fail, LANE)

    def _play_on(self, stream: object, sentence: Synthesis | None, is_first: bool) -> None:
        """No sentence means that the page is complete."""
        playback = self.session.playback
        if stream is None or stream is not self._stream:
            return
        if sentence and is_first:
            playback.play(self, sentence.samples, sentence.rate, more=True)
        elif playback.owner is self:
            playback.player.append(sentence.samples, sentence.rate) if sentence else playback.player.finish()

    def _read_on(self, owner: object) -> None:
        if owner is self and self.page + 1 < len(self.pages):
            self.turn_to(self.page + 1, play=True)

    def _follow(self, step: Step) -> None:
        if step.touched(*UTTERANCE_KINDS, Kind.LEXICON, Kind.OVERRIDES):
            self._draft = {}
            self.settle()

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
            if duration_s > 1.5 * _READABLE_S:
                view.show(0, _READABLE_S)
        self.changed.emit()
        self.selected.emit()

    def _finish(self, passage: Passage, play_from_s: float | None) -> None:
        self._settled = passage
        self.settled.emit()
        if play_from_s is not None:
            # A unit that is being worked on stays in view.
            self.play(play_from_s, turns_pages=self.cell is None)

    def _fail(self, error: BaseException) -> None:
        if not isinstance(error, WorkbenchError | Cancelled):
            raise error
        if self.session.jobs.is_busy(LANE):
            return
        self.passage, self.cell, self.problem = None, None, str(error) or "cancelled"
        self.changed.emit()
        self.selected.emit()


def _split_gently(pages: Iterator[list[str]], progress: Progress) -> list[list[str]]:
    """This is all Python, and the window needs the interpreter meanwhile to draw the first page."""
    rest: list[list[str]] = []
    for page in pages:
        progress("Splitting the text", len(rest), 0)
        rest.append(page)
        time.sleep(0.001)
    return rest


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
