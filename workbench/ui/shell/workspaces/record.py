"""The Record workspace's place in the window. Its page is loaded when it is first shown."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QSettings, Signal
from PySide6.QtWidgets import QDockWidget, QWidget

from workbench.engine.preset import Preset
from workbench.ui.actions import Action
from workbench.ui.recording.commands import Command
from workbench.ui.recording.prompt_card import PromptCard
from workbench.ui.session import Session
from workbench.ui.shell.docks import Docks, Workspace
from workbench.ui.widgets import column, holder

if TYPE_CHECKING:
    from workbench.ui.recording.panel import RecordPanel

NAME = "Record"


class RecordWorkspace(QObject):
    """The microphone is open exactly while the page can be seen."""

    microphone_changed = Signal(str)
    """With a few words for the status bar while the microphone is open, and otherwise with none."""
    grown = Signal()
    panel: "RecordPanel"

    def __init__(self, docks: Docks, session: Session, settings: QSettings, preset: Callable[[], Preset]) -> None:
        super().__init__(docks)
        self._docks, self._session, self._settings, self._preset = docks, session, settings, preset
        self.is_loaded = False
        self._layout = column()
        self._page, self._card = holder(self._layout), PromptCard()
        self._page.setParent(docks)
        self._page.hide()
        self._card.setParent(self._page)
        self._page.setFocusProxy(self._card)
        docks.add_workspace(Workspace(NAME, "Record a voice", self._arrange, self._card, load=self.load))
        docks.switched.connect(self._follow_sight)
        docks.installEventFilter(self)

    def declared_actions(self) -> list[Action]:
        return [
            Action(
                NAME,
                command.text,
                partial(self._run, command),
                command.key,
                partial(self._can, command),
                within=[self._page],
                starts_group=command == Command.HEAR,
            )
            for command in Command
        ]

    def again_action(self, menu: str, text: str, name: Callable[[], str], within: Sequence[QWidget]) -> Action:
        """Returns the action that takes one utterance again. `name` returns that utterance, or nothing."""
        return Action(
            menu,
            text,
            lambda: self.take_again(name()),
            "Shift+R",
            lambda: name() and not self._session.project.refusal,
            within=within,
        )

    def take_again(self, *names: str) -> None:
        """Makes these utterances the next prompts."""
        self._docks.switch(NAME)
        for name in reversed(names):
            self.panel.booth.attempt(partial(self.panel.booth.go_to, name))

    def load(self) -> None:
        if self.is_loaded:
            return
        from workbench.ui.recording.panel import RecordPanel

        self.panel = RecordPanel(self._session, self._settings, self._preset, self._card)
        self.is_loaded = True
        self._layout.addWidget(self.panel)
        self._docks.add_panel(NAME, self._page)
        self._docks.docks[NAME].setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        self._docks.docks[NAME].setTitleBarWidget(QWidget())
        self._page.show()
        self.panel.growth.grown.connect(self.grown)
        self.panel.booth.source.changed.connect(self._show_microphone)

    def finish(self) -> None:
        self._docks.removeEventFilter(self)
        if self.is_loaded:
            self.panel.booth.finish()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Hide):
            self._set_open(event.type() == QEvent.Type.Show)
        return False

    def _follow_sight(self) -> None:
        self._set_open(self._docks.isVisible())

    def _set_open(self, is_visible: bool) -> None:
        if self.is_loaded:
            is_shown = is_visible and self._docks.workspace == NAME
            self.panel.booth.set_open(is_shown)
            if is_shown:
                self.panel.booth.announce()

    def _show_microphone(self) -> None:
        self.microphone_changed.emit("● The microphone is on" if self.panel.booth.source.is_open else "")

    def _can(self, command: Command) -> bool:
        return self._docks.workspace == NAME and self.panel.can(command)

    def _run(self, command: Command) -> None:
        self.panel.run(command)

    def _arrange(self) -> None:
        self._docks.arrange((1.0, [(1.0, [NAME])]))
