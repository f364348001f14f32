"""Records a take, has it judged and kept, and goes on to the next prompt. It knows no widget."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from workbench.audio.capture import LEAD_IN_S, Captured
from workbench.errors import FileError, WorkbenchError
from workbench.project.store.history import Kind, Step
from workbench.project.takes import store
from workbench.project.takes.verdict import Concern, Verdict, judge
from workbench.ui.dialogs import sentence
from workbench.ui.microphone import MicrophoneInput
from workbench.ui.recording.pauses import has_finished
from workbench.ui.recording.script import Prompt, Script
from workbench.ui.recording.take_list import TakeList
from workbench.ui.refusals import report
from workbench.ui.session import Session

_CHECKING = "Checking the take"
_KEYS, _OVERFLOWS = "keys_s", "overflows"
_UNCHECKED = "This take was not checked, so it is kept but not used."


class Phase(Enum):
    READY = auto()
    STARTING = auto()
    """The lead-in must first be filled, since a sound was playing or the microphone has only just come back."""
    RECORDING = auto()
    CHECKING = auto()


class Advance(Enum):
    BY_KEY = "Space ends each take"
    BY_PAUSE = "A pause ends each take"
    HANDS_FREE = "A pause ends it, and the next begins"


class Booth(QObject):
    changed = Signal()
    announced = Signal(str)
    """With what a screen reader should say. It is never emitted during a take."""

    def __init__(self, session: Session, source: MicrophoneInput) -> None:
        super().__init__(session)
        self.session, self.source, self._project = session, source, session.project
        self.phase, self.advance = Phase.READY, Advance.BY_KEY
        self.message, self.is_amiss = "", False
        """The verdict on the last take, or whatever else happened last."""
        self.attempt(lambda: self._note(" ".join(store.recover_takes(self._project)), True))
        self.script, self.takes = Script(session), TakeList(session)
        self._sitting = store.next_sitting(self._project)
        self._in_hand = Prompt("")
        self._unkept: Captured | None = None
        self._goes_on = self._began_by_itself = self._ended_by_itself = False
        self._quiet = QTimer(self, singleShot=True, interval=round(1000 * LEAD_IN_S) + 100)
        self._quiet.timeout.connect(lambda: self.attempt(self._begin))
        self.takes.show(self.script.prompt.name if self.script.prompt else "")
        source.captured.connect(self._check)
        source.heard.connect(self._listen)
        source.changed.connect(self._follow_microphone)
        for signal in (self.script.changed, self.takes.changed):
            signal.connect(self.changed)
        self.script.arrived.connect(self.announce)
        self.script.told.connect(self.say)
        session.edited.connect(self._follow)

    @property
    def problem(self) -> str:
        """Why nothing can be recorded now, or nothing."""
        if self._project.refusal:
            return f"Nothing can be recorded, because {self._project.refusal}."
        return self.source.problem

    def set_open(self, is_open: bool) -> None:
        """Opens or closes the microphone. A take in hand ends, and is kept."""
        if is_open and not self._project.refusal:
            self.source.open()
        else:
            self.stop()
            self.source.close()

    def finish(self) -> None:
        """Call this before the project closes, since a verdict that is still to come will not be waited for."""
        self.set_open(False)
        if self._unkept:
            self._keep_unused(self._unkept, _UNCHECKED)
        # A scan for devices must not wake the page once its project is closed.
        self.source.blockSignals(True)

    def attempt(self, run: Callable[[], object]) -> None:
        """Calls `run`, and says in place why it was refused if it was."""
        try:
            run()
        except WorkbenchError as error:
            self.say(sentence(str(error)), is_amiss=True)

    def say(self, message: str, is_amiss: bool = False) -> None:
        self._note(message, is_amiss)
        self.changed.emit()
        if self.phase == Phase.READY:
            self.announced.emit(message)

    def announce(self) -> None:
        """Has the last message and the prompt read out."""
        self.changed.emit()
        if self.phase == Phase.READY:
            prompt = self.script.prompt
            ask = f"Read: {prompt.text}" if prompt else self.script.why_none
            self.announced.emit(" ".join(filter(None, (self.message, self.problem, ask))))

    def record_or_stop(self) -> None:
        if self.phase != Phase.READY:
            self.stop()
        elif self.script.may_retry:
            self.script.retry()
        elif self.session.playback.owner is not None or (self.source.problem and self.source.open()):
            self.session.playback.stop()
            self._enter(Phase.STARTING)
            self._quiet.start()
        else:
            self._begin()

    def stop(self) -> None:
        """Ends the take, and lets no other begin by itself."""
        self._goes_on = False
        if self.phase == Phase.STARTING:
            self._quiet.stop()
            self._enter(Phase.READY)
        elif self.phase == Phase.RECORDING:
            self._end()

    def again(self) -> None:
        """Makes the sentence of the take on show the prompt once more."""
        self.script.go_to(self.takes.name, self.takes.text)

    def back(self) -> None:
        self.script.go_back()
        self._show_prompt()

    def skip(self) -> None:
        self.script.skip()
        self._show_prompt()

    def go_to(self, name: str) -> None:
        """Makes an utterance of the project the prompt, so that it can be taken again."""
        self.takes.show(name)
        if not self.takes.text:
            raise WorkbenchError(f"{name} has no text to read; type it in the editor first")
        self.script.go_to(name, self.takes.text)
        self._show_prompt()

    def use_take(self, *advice: str) -> None:
        """Puts the take on show in the voice, whatever the checks said of it."""
        takes = self.takes
        store.use_take(self._project, takes.name, takes.take.number if takes.take else None)
        what = f"Take {takes.take.number}" if takes.take else "The corpus's recording"
        self._note(" ".join((f"{what} is in use.", *advice)))
        self._go_past(takes.name)
        self.announce()

    def set_text(self, text: str) -> None:
        """Changes the text of the take on show to what was said. A take that is not in use is then judged again."""
        if not text:
            raise WorkbenchError("type the words that were said")
        if (take := self.takes.take) is None:
            return
        store.set_take_text(self._project, take, text)
        self.script.retext(take.name, text)
        if self.takes.is_in_use:
            self.say("The text is changed.")
            return
        sound = store.take_sound(self._project, take, trimmed=False)

        def conclude(verdict: Verdict) -> None:
            self._enter(Phase.READY)
            if verdict.is_refused:
                self.say(" ".join(("The text is changed.", *verdict.messages)), is_amiss=True)
            else:
                self.attempt(partial(self.use_take, *(each.message for each in verdict.findings)))

        def give_up(error: BaseException) -> None:
            self._enter(Phase.READY)
            report(error, lambda message: self.say(sentence(message), is_amiss=True))

        self._enter(Phase.CHECKING)
        keys_s, overflows = take.measures.get(_KEYS, ()), take.measures.get(_OVERFLOWS, 0)
        work = partial(judge, self._project, sound.samples, sound.rate, text, keys_s, overflows)
        self.session.jobs.start(_CHECKING, lambda _: work(), conclude, give_up)

    def _note(self, message: str, is_amiss: bool = False) -> None:
        self.message, self.is_amiss = message, is_amiss

    def _enter(self, phase: Phase) -> None:
        self.phase = phase
        self.changed.emit()

    def _show_prompt(self) -> None:
        self.session.playback.stop()
        self.takes.show(self.script.prompt.name if self.script.prompt else "")
        self._note("You have recorded this before. Space takes it again." if self.takes.rows else "")
        self.announce()

    def _go_past(self, name: str) -> None:
        if self.script.prompt and self.script.prompt.name == name:
            self.script.go_on()

    def _begin(self, by_itself: bool = False) -> None:
        self.phase, self._began_by_itself, self._ended_by_itself = Phase.READY, by_itself, False
        if (prompt := self.script.prompt) is None or self._project.refusal or not self.source.open():
            self.announce()
            return
        name = prompt.name or store.new_utterance_name(self._project)
        self.source.begin(store.new_take_path(self._project, name, prompt.text))
        self._in_hand, self._goes_on = Prompt(prompt.text, name), self.advance == Advance.HANDS_FREE
        self._enter(Phase.RECORDING)

    def _listen(self) -> None:
        microphone = self.source.microphone
        ends_by_itself = self.phase == Phase.RECORDING and self.advance != Advance.BY_KEY
        if ends_by_itself and has_finished(microphone.take_so_far(), microphone.rate):
            self._ended_by_itself = True
            self._end()

    def _end(self) -> None:
        self.source.end()
        self._enter(Phase.CHECKING)

    def _check(self, captured: Captured) -> None:
        if captured.problem:
            self._keep_unused(captured, captured.problem)
            return

        def give_up(error: BaseException) -> None:
            self._keep_unused(captured, _UNCHECKED)
            report(error, lambda message: self.say(f"{sentence(message)} {_UNCHECKED}", is_amiss=True))

        # The microphone takes every beginning and end for a key, and a key that is not heard misleads the trimming.
        keys_s = captured.key_times_s[int(self._began_by_itself) : -1 if self._ended_by_itself else None]
        self._unkept = captured = replace(captured, key_times_s=keys_s)
        self._enter(Phase.CHECKING)
        text = self._in_hand.text
        self.session.jobs.start(
            _CHECKING,
            lambda _: judge(self._project, captured.samples, captured.rate, text, keys_s, captured.overflows),
            partial(self._conclude, captured),
            give_up,
        )

    def _conclude(self, captured: Captured, verdict: Verdict) -> None:
        self._note(" ".join(verdict.messages), verdict.is_refused)
        if self._began_by_itself and any(each.concern == Concern.NOTHING_SAID for each in verdict.findings):
            self._note("Stopped. Press Space when you want to go on.")
        is_used = self._keep(captured, (verdict.start, verdict.end), verdict.messages, not verdict.is_refused)
        if is_used:
            self._go_past(self._in_hand.name)
        if is_used and self._goes_on:
            self.attempt(partial(self._begin, by_itself=True))
        else:
            self.announce()

    def _keep_unused(self, captured: Captured, why: str) -> None:
        self._note(why, is_amiss=True)
        self.phase = Phase.READY
        if len(captured.samples):
            self._keep(captured, None, (why,), use=False)
        self.announce()

    def _keep(self, captured: Captured, trim: tuple[int, int] | None, messages: tuple[str, ...], use: bool) -> bool:
        """Stores a take, and returns whether it is now in use."""
        text, name = self._in_hand.text, self._in_hand.name
        notes = {_KEYS: captured.key_times_s, _OVERFLOWS: captured.overflows}
        try:
            store.keep_take(
                self._project, name, text, captured.path, trim, messages, self._sitting, use=use, measures=notes
            )
        except WorkbenchError as error:
            self._note(captured.problem or f"The take could not be kept ({error}). Earlier takes are safe.", True)
            use = False
        with suppress(FileError):  # A disk that cannot even be read has been reported just above.
            if store.takes_of(self._project, name):
                if self.script.prompt and self.script.prompt.text == text:
                    self.script.prompt.name = name
                self.takes.show(name, latest=True)
        self.phase, self._unkept = Phase.READY, None
        return use

    def _follow_microphone(self) -> None:
        self.announce() if self.source.problem else self.changed.emit()

    def _follow(self, step: Step) -> None:
        if self.takes.name in step.touched(Kind.TAKE):
            self.takes.reload()
