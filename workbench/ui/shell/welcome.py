"""The pages shown while no project is open."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from workbench.ui.jobs import Jobs
from workbench.ui.shell.status import JobProgress
from workbench.ui.widgets import STRETCH, button, centred, column, label, menu_text, row


@dataclass(frozen=True)
class Offer:
    text: str
    explanation: str
    run: Callable[[], object]


class WelcomePage(QWidget):
    def __init__(self, offers: Sequence[Offer]) -> None:
        super().__init__()
        grid = QGridLayout()
        grid.setSpacing(16)
        grid.setColumnStretch(1, 1)
        self.buttons = [
            button(offer.text, offer.run, role="" if number else "primary") for number, offer in enumerate(offers)
        ]
        for line, (offer, widget) in enumerate(zip(offers, self.buttons, strict=True)):
            widget.setMinimumSize(200, 36)
            grid.addWidget(widget, line, 0)
            grid.addWidget(label(offer.explanation, "faint", wrap=True), line, 1)
        self.recent: list[QPushButton] = []
        self._recent_title = label("Recent:", "faint")
        self._recent_title.hide()
        self._recent_row = row(self._recent_title, STRETCH)
        self._recent_row.setContentsMargins(0, 22, 0, 0)
        tagline = label("Turn one speaker's recordings into a voice, hear it, and mend what is wrong.", wrap=True)
        tagline.setContentsMargins(0, 0, 0, 22)
        self.setLayout(centred(column(label("Voice Workbench", "title"), tagline, grid, self._recent_row), 700))

    def show_recent(self, offers: Sequence[Offer]) -> None:
        for old in self.recent:
            old.hide()
            old.deleteLater()
        self.recent = [button(menu_text(offer.text[:24]), offer.run, offer.explanation) for offer in offers]
        self._recent_title.setVisible(bool(offers))
        for place, widget in enumerate(self.recent, 1):
            self._recent_row.insertWidget(place, widget)


class BusyPage(QWidget):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.title, self.note = label(role="large", wrap=True), label(role="faint", wrap=True)
        self.progress = progress = JobProgress(jobs)
        progress.setLayout(column(progress.bar, row(progress.stage, STRETCH, progress.cancel)))
        layout = column(self.title, self.note, progress)
        layout.setSpacing(14)
        self.setLayout(centred(layout, 560))
