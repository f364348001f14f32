"""Small building blocks. Every one of them shows text as text, never as markup."""

import html
import unicodedata
from collections import Counter
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLabel, QLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

STRETCH = None


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    widget = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap, text=text)
    widget.setProperty("role", role)
    return widget


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so this makes it markup that shows `text` as it is."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def search_form(text: str) -> str:
    """Returns a text as filters compare it, so that neither case nor the way that accents are encoded matters."""
    return unicodedata.normalize("NFC", text.casefold())


def in_own_direction(text: str) -> str:
    """Returns a text for display only. If it is mostly right-to-left, it is wrapped in marks that say so.

    Labels and tables run from left to right, and would put its full stop and its ellipsis at the wrong end.
    """
    if text.isascii():
        return text
    kinds = Counter(map(unicodedata.bidirectional, text))
    is_right_to_left = kinds["R"] + kinds["AL"] > kinds["L"]
    return f"\N{RIGHT-TO-LEFT ISOLATE}{text}\N{POP DIRECTIONAL ISOLATE}" if is_right_to_left else text


def menu_text(text: str) -> str:
    """For menus, tabs and buttons, where & marks a shortcut."""
    return text.replace("&", "&&")


def button(text: str, run: Callable[[], object], tip: str = "", role: str = "") -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    widget.setProperty("role", role)
    widget.setToolTip(tooltip(tip))
    widget.clicked.connect(lambda: run())
    return widget


def row(*items: QWidget | QLayout | None, grow: int = -1, margin: int = 0) -> QBoxLayout:
    """`grow` is the index of the item that takes the spare room."""
    return _filled(QHBoxLayout(), items, grow, margin)


def column(*items: QWidget | QLayout | None, grow: int = -1, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, grow, margin)


def _filled(layout: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], grow: int, margin: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(5)
    for index, item in enumerate(items):
        if item is STRETCH:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, int(index == grow))
        else:
            layout.addWidget(item, int(index == grow))
    return layout


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def centred(layout: QLayout, width: int) -> QBoxLayout:
    """`layout` in the middle of a page, no wider than `width`."""
    inner = holder(layout)
    inner.setMaximumWidth(width)
    middle = row(STRETCH, inner, STRETCH)
    middle.setStretch(1, 100)
    return column(STRETCH, middle, STRETCH, margin=16)


class LazyPanel(QWidget):
    """Does its work only while it can be seen. Qt calls a panel behind another's tab visible, so its dock says when."""

    is_on_show = False

    def set_on_show(self, is_on_show: bool) -> None:
        self.is_on_show = is_on_show
        self.refresh_if_on_show()

    def refresh_if_on_show(self) -> None:
        if self.is_on_show:
            self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError


class OneLine(QLabel):
    """Shortens itself instead of widening its panel. The whole text is in the tooltip."""

    def __init__(self, role: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def setText(self, text: str) -> None:
        if (line := " ".join(text[:2000].splitlines())) != self.text():
            super().setText(line)
            self.setToolTip(tooltip(text[:2000]))

    def minimumSizeHint(self) -> QSize:
        return QSize(20, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.rect().adjusted(max(self.indent(), 0), 0, 0, 0)
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(
                in_own_direction(self.text()), Qt.TextElideMode.ElideRight, room.width()
            )
            painter.drawText(room, int(self.alignment()), text)
