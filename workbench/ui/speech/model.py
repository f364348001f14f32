"""The text being spoken, its preset, and the result. It knows no widget."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from workbench.engine.candidate_cache import CandidateCache
from workbench.engine.overrides import Overrides
from workbench.engine.overriding.carry_overrides import Carried
from workbench.engine.pipeline import NothingToSay, Request
from workbench.engine.preset import Preset, builtin_preset
from workbench.engine.waveform.synthesis import Synthesis
from workbench.errors import Cancelled, WorkbenchError
from workbench.progress import Progress
from workbench.project.store.history import UTTERANCE_KINDS, Kind, Step
from workbench.project.store.overrides import save_all_overrides
from workbench.text.languages.labels_only import LABELS_ONLY
from workbench.text.ssml.sentence import Sentence
from workbench.ui.session import Session
from workbench.ui.speech.editing import CARRYING, carried_by_edit, may_carry
from workbench.ui.speech.passage import PAGE_CHARACTERS, Cell, Passage, pages_of
from workbench.ui.timeline.view import TimeView

LANE = "synthesis"
_SPLITTING = "Splitting the text"
_PATIENCE_MS = 200
"""A result that comes sooner than this replaces the last one without it being dimmed, which would only flicker."""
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
    outdated = Signal()
    """`out_of_date` has changed."""
    _arrived = Signal(object, object, bool)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.view = TimeView(self)
        self.request = Request(is_phones=not session.project.language.reads_text)
        self.preset = builtin_preset("default")
        self.pages: list[list[Sentence]] = []
        self.page = 0
        self.passage: Passage | None = None
        self.problem = ""
        self.out_of_date = ""
        """While the passage's successor is slow to come, this says what is shown and what is awaited."""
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
        self._last_spoken = self.request
        """The last request that gave any speech. A mistyped one in between does not cut the line of edits."""
        self._edit: Request | None = None
        """The edited text that is waiting for its overrides."""
        self._text_notices: list[str] = []
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._admit_delay)
        self._arrived.connect(self._play_on, Qt.ConnectionType.QueuedConnection)
        session.edited.connect(self._follow)
        session.playback.ended.connect(self._read_on)

    @property
    def notices(self) -> list[str]:
        """Whatever was left out or replaced, in the text as a whole or in the passage."""
        return [*self._text_notices, *(self.passage.notices if self.passage else ())]

    def say(self, request: Request, play: bool = True, notices: Sequence[str] = ()) -> None:
        """The first page is spoken at once, and the rest of a long text is split into pages after that."""
        language = LABELS_ONLY if request.is_phones else self.session.project.language
        self.request, self.page, self._edit, self._text_notices = request, 0, None, list(notices)
        self.session.jobs.cancel(_SPLITTING)
        has_pages = len(request.text) > PAGE_CHARACTERS
        try:
            pages = iter([[Sentence(request.text)]]) if request.like else pages_of(request.text, language)
            self.pages, problem = list(islice(pages, 1 if has_pages else None)), ""
        except WorkbenchError as error:
            self.pages, problem = [], str(error)
        self.request_changed.emit()
        if not self.pages:
            self._show_nothing(problem)
            return
        self.turn_to(0, play)
        if has_pages:
            self._split_later(pages)

    def say_edited(self, request: Request) -> None:
        """Speaks a text that may be an edit of the last one, whose overrides then follow the words that remain."""
        project, before = self.session.project, self._last_spoken
        if not may_carry(project.history, before, request):
            self.say(request)
            return
        self._edit = request

        def store(carried: Carried) -> None:
            if self._edit is not request:
                return
            self.pages = []  # Otherwise the step would have the old text spoken again.
            try:
                save_all_overrides(project.history, "Carry overrides to the edited text", carried.overrides)
            except WorkbenchError as error:
                give_up(error)
                return
            self.say(request, notices=carried.notices)
            if carried.overrides:
                self.session.tell("The overrides followed the words that remain. The old sentence keeps its own.")

        def give_up(error: BaseException) -> None:
            if self._edit is request:
                self.say(request, notices=[f"No overrides followed the edit: {_reason(error)}."])

        self.session.jobs.start(
            CARRYING,
            lambda progress: carried_by_edit(project.voice(progress), before, request, progress),
            store,
            give_up,
        )

    def turn_to(self, page: int, play: bool = False) -> None:
        """If it is to `play`, that begins with the first sentence, before the others are ready."""
        self.page, self._settled = min(max(page, 0), max(len(self.pages) - 1, 0)), None
        self._stream = stream = object() if play else None
        self._synthesise(lambda passage: self._finish(passage, None), stream)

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

    def _split_later(self, rest: Iterator[list[Sentence]]) -> None:
        pages = self.pages

        def add(more: list[list[Sentence]]) -> None:
            pages.extend(more)
            self.request_changed.emit()

        def give_up(error: BaseException) -> None:
            if pages is self.pages:
                self._text_notices.append(f"Only the first page of the text was read: {_reason(error)}.")
                self.request_changed.emit()

        self.session.jobs.start(_SPLITTING, partial(_split_gently, rest), add, give_up, after=LANE)

    def _take_preset(self, preset: Preset) -> None:
        # The preset before may still be making what it needs on first use, which takes seconds.
        if preset.name != self.preset.name:
            self.session.jobs.cancel(LANE)
        self.preset = preset
        self.preset_changed.emit()

    def _synthesise(self, then: Callable[[Passage], None], stream: object = None) -> None:
        if not self.pages:
            return
        project, preset, request = self.session.project, self.preset, self.request
        requests = [
            replace(request, text=each.text, sentence=each, overrides=self._draft.get(each.text))
            for each in self.pages[self.page]
        ]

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
            if not self.pages:
                return
            self._last_spoken = request
            self._show(passage)
            self._await_result()
            if not self.session.jobs.is_busy(LANE):
                then(passage)

        self.session.jobs.start("Speaking", work, done, self._fail, LANE)
        if self.out_of_date:
            self._admit_delay()
        elif not self._patience.isActive():
            self._patience.start()

    def _await_result(self) -> None:
        """Starts the wait afresh, now that something new is on show."""
        self._patience.start() if self.session.jobs.is_busy(LANE) else self._patience.stop()
        self._set_out_of_date("")

    def _admit_delay(self) -> None:
        if self.passage and self.session.jobs.is_busy(LANE):
            shown, wanted = self.passage.sentences[0].lattice.preset.name, self.preset.name
            self._set_out_of_date(
                "Out of date: the new speech is being made…"
                if shown == wanted
                else f"Out of date: this is still “{shown}”. Preparing “{wanted}”…"
            )

    def _set_out_of_date(self, reason: str) -> None:
        if reason != self.out_of_date:
            self.out_of_date = reason
            self.outdated.emit()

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
        if step.touched(*UTTERANCE_KINDS, Kind.LEARNT, Kind.LEXICON, Kind.OVERRIDES, Kind.KEPT):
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
            if is_long(passage):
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
        problem = _reason(error)
        if self.pages and not self.session.jobs.is_busy(LANE):
            self._show_nothing(problem)

    def _show_nothing(self, problem: str) -> None:
        self.passage, self.cell, self.problem = None, None, problem
        if self.session.playback.owner is self:
            self.session.playback.stop()
        self.changed.emit()
        self.selected.emit()
        self._await_result()


def is_long(passage: Passage) -> bool:
    """Says whether a passage is too long to be read if all of it is on screen."""
    return bool(passage.starts_s[-1] > 1.5 * _READABLE_S)


def _reason(error: BaseException) -> str:
    """Returns an expected error in words. Any other is a bug, and is raised again."""
    if not isinstance(error, WorkbenchError | Cancelled):
        raise error
    return str(error) or "cancelled"


def _split_gently(pages: Iterator[list[Sentence]], progress: Progress) -> list[list[Sentence]]:
    """This is all Python, and the window needs the interpreter meanwhile to draw the first page."""
    rest: list[list[Sentence]] = []
    for page in pages:
        progress(_SPLITTING, len(rest), 0)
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
