"""The Record workspace's page."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSettings, Qt
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QKeyEvent
from PySide6.QtWidgets import QPushButton, QWidget

from workbench.engine.preset import Preset
from workbench.ui.dialogs import ask_text
from workbench.ui.microphone import LevelMeter, MicrophoneInput
from workbench.ui.recording.commands import Command
from workbench.ui.recording.growth import Growth
from workbench.ui.recording.model import Advance, Booth, Phase
from workbench.ui.recording.prompt_card import PromptCard
from workbench.ui.recording.side import SideColumn
from workbench.ui.recording.take_list import TakeRow
from workbench.ui.recording.waveform import TakeWaveform
from workbench.ui.session import Session
from workbench.ui.tables import Column, Table
from workbench.ui.theme import colours
from workbench.ui.widgets import STRETCH, OneLine, button, column, label, row

_STATES = {
    Phase.READY: "Press Space, read the sentence, and press Space again.",
    Phase.STARTING: "One moment…",
    Phase.RECORDING: "● Recording. Press Space when you have finished.",
    Phase.CHECKING: "Checking…",
}
_STATES_WITH_PAUSE = _STATES | {
    Phase.READY: "Press Space, and read the sentence.",
    Phase.RECORDING: "● Recording. A pause ends the take, and Space stops.",
}


class RecordPanel(QWidget):
    def __init__(self, session: Session, settings: QSettings, preset: Callable[[], Preset], card: PromptCard) -> None:
        super().__init__()
        self.booth = booth = Booth(session, MicrophoneInput(session.playback, settings, session))
        self.growth, self.card = Growth(session, preset), card
        self.state, self.meter = label(role="large"), LevelMeter(booth.source)
        self.problem, self.verdict = label(role="warning", wrap=True), label(role="large", wrap=True)
        self.verdict.setMinimumHeight(3 * self.fontMetrics().height())
        self.waveform, self.take_text = TakeWaveform(), OneLine("faint")
        self.buttons = {command: self._button(command) for command in Command if command.caption}
        self.table: Table[TakeRow] = Table(
            [
                Column("Take", lambda each: str(each.take.number) if each.take else "Corpus", 7),
                Column("In use", lambda each: "yes" if each.is_in_use else "", 6),
                Column("Verdict", lambda each: " ".join(each.take.messages) if each.take else ""),
            ],
            "No takes yet.",
            sortable=False,
        )
        self.table.setAccessibleName("Takes of the sentence")
        self.side = SideColumn(booth, self.growth, settings)
        self._lay_out()
        self.table.picked.connect(lambda each: booth.takes.pick(each.take))
        self.table.activated.connect(lambda: self.run(Command.HEAR))
        self.side.sentence.returnPressed.connect(card.setFocus)
        # Two of these vanish once pressed, and the keys would then reach nothing.
        for widget in (self.side.own_text, self.side.builtin, self.side.unskip):
            widget.clicked.connect(lambda: card.setFocus())
        self.growth.may_play = lambda: booth.phase == Phase.READY
        self.growth.grown.connect(self._choose_for_voice)
        booth.changed.connect(self._refresh)
        booth.announced.connect(self._announce)
        booth.source.heard.connect(self._show_live)
        session.playback.moved.connect(self._move_cursor)
        self._refresh()
        self.growth.refresh()

    def can(self, command: Command) -> bool:
        booth, takes = self.booth, self.booth.takes
        if booth.phase != Phase.READY:
            return command in (Command.RECORD, Command.STOP)
        may_change = not booth.session.project.refusal
        needs = {
            Command.RECORD: may_change and (booth.script.prompt is not None or booth.script.may_retry),
            Command.HEAR: takes.sound is not None,
            Command.AGAIN: may_change and bool(takes.text),
            Command.USE: may_change and bool(takes.rows) and not takes.is_in_use,
            Command.EDIT: may_change and takes.take is not None,
            Command.BACK: booth.script.can_go_back,
            Command.SKIP: may_change and booth.script.prompt is not None,
        }
        return needs.get(command, True)

    def run(self, command: Command) -> None:
        booth = self.booth
        runs: dict[Command, Callable[[], object]] = {
            Command.STOP: self._stop,
            Command.HEAR: booth.takes.hear,
            Command.AGAIN: booth.again,
            Command.USE: booth.use_take,
            Command.EDIT: self._ask_text,
            Command.BACK: booth.back,
            Command.SKIP: booth.skip,
            Command.SPEAK: self.side.speak,
            Command.REPEAT: booth.announce,
        }
        if not self.can(command):
            return
        # A screen reader speaks when the focus moves, and would be heard in a take that began at that moment.
        would_speak = QAccessible.isActive() and not self.card.hasFocus() and booth.phase == Phase.READY
        if not (command == Command.HEAR and self.table.hasFocus()):
            self.card.setFocus()
        if run := runs.get(command):
            booth.attempt(run)
        if command in (Command.RECORD, Command.AGAIN):
            booth.attempt(booth.announce if would_speak else booth.record_or_stop)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Lets Space press a button that was reached by Tab. Everywhere else it records."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and event.text() == " ":
            event.accept()
            return True
        return False

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self._colour_verdict()
        super().changeEvent(event)

    def _button(self, command: Command) -> QPushButton:
        role = "primary" if command == Command.RECORD else ""
        widget = button(f"{command.caption} ({command.key})", partial(self.run, command), command.text, role)
        widget.setMinimumHeight(2 * self.fontMetrics().height() + 2)
        return widget

    def _lay_out(self) -> None:
        buttons = self.buttons
        buttons[Command.RECORD].setMinimumWidth(26 * self.fontMetrics().averageCharWidth())
        # A click must leave the keys with the prompt, or Space would press the same button again.
        for widget in (*buttons.values(), *self.side.findChildren(QPushButton)):
            widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            widget.installEventFilter(self)
        going = row(buttons[Command.BACK], STRETCH, buttons[Command.RECORD], STRETCH, buttons[Command.SKIP])
        taken = row(*(buttons[each] for each in (Command.HEAR, Command.AGAIN, Command.USE, Command.EDIT)), STRETCH)
        take = row(self.waveform, self.table)
        take.setStretch(0, 3)
        take.setStretch(1, 2)
        for part in (self.waveform, self.table):
            part.setFixedHeight(6 * self.fontMetrics().height() + 10)
        heading = row(self.state, STRETCH, self.meter)
        main = column(self.problem, heading, self.card, going, self.verdict, self.take_text, take, taken, grow=2)
        main.setSpacing(8)
        layout = row(main, self.side, grow=0, margin=14)
        layout.setSpacing(24)
        self.setLayout(layout)

    def _stop(self) -> None:
        self.booth.session.playback.stop()
        self.booth.stop()

    def _ask_text(self) -> None:
        ask_text(self, "Edit the text", "Type exactly what you said.", self.booth.takes.text, self.booth.set_text)

    def _choose_for_voice(self) -> None:
        self.booth.script.voice = self.growth.voice
        self.booth.script.refresh()

    def _announce(self, message: str) -> None:
        if message and self.isVisible():
            event = QAccessibleAnnouncementEvent(self.card, message)
            event.setPoliteness(QAccessible.AnnouncementPoliteness.Assertive)
            QAccessible.updateAccessibility(event)

    def _show_live(self) -> None:
        if (microphone := self.booth.source.microphone).is_recording:
            self.waveform.show_live(microphone.take_so_far(), microphone.rate)

    def _move_cursor(self) -> None:
        self.waveform.show_cursor(self.booth.session.playback.position_s(self.booth.takes))

    def _refresh(self) -> None:
        booth, prompt = self.booth, self.booth.script.prompt
        is_recording, playback = booth.phase == Phase.RECORDING, booth.session.playback
        if booth.phase != Phase.READY:
            playback.reserved_for = playback.reserved_for or self.card
        elif playback.reserved_for is self.card:
            playback.reserved_for = None
        if prompt:
            self.card.show_prompt(prompt.text, is_recording)
        else:
            self.card.show_notice(booth.script.why_none)
        states = _STATES if booth.advance == Advance.BY_KEY else _STATES_WITH_PAUSE
        self.state.setText(states[booth.phase] if prompt and not booth.problem else "")
        self.problem.setText(booth.problem)
        self.problem.setVisible(bool(booth.problem))
        self.verdict.setText(booth.message if booth.phase == Phase.READY or not booth.is_amiss else "")
        self._colour_verdict()
        self.buttons[Command.RECORD].setText("Stop (Space)" if is_recording else "Record (Space)")
        for command, widget in self.buttons.items():
            widget.setEnabled(self.can(command))
        if booth.phase == Phase.READY:
            self._show_takes()
        else:
            self.take_text.setText("")

    def _colour_verdict(self) -> None:
        style = f"color: {colours().alarm}" if self.booth.is_amiss else ""
        if style != self.verdict.styleSheet():
            self.verdict.setStyleSheet(style)

    def _show_takes(self) -> None:
        takes = self.booth.takes
        self.take_text.setText(f"“{takes.text}”" if takes.rows else "")
        if takes.sound is None:
            self.waveform.show_nothing(takes.why_no_sound)
        elif takes.sound.samples is not self.waveform.samples:
            self.waveform.show_take(takes.sound.samples, takes.sound.rate, takes.trim_s)
        if takes.rows != self.table.rows:
            self.table.set_rows(takes.rows)
        self.table.show_current(lambda each: each.take == takes.take)
