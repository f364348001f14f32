"""What the lattice's colours and signs mean."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QToolButton

from workbench.ui.theme import colours, tint
from workbench.ui.widgets import label

_CELL, _LINE, _DOT = QRectF(0, 1, 26, 12), QRectF(0, 5.5, 26, 3), QRectF(8.5, 2.5, 9, 9)


class KeyButton(QToolButton):
    def __init__(self) -> None:
        super().__init__(autoRaise=True)
        self.setText("Key to the colours")
        self.setFixedHeight(self.fontMetrics().height() + 2)
        self.clicked.connect(self._show)

    def _show(self) -> None:
        theme = colours()
        signs = (
            (_CELL, theme.accent, True, "A candidate. The stronger the blue, the lower its target cost"),
            (_CELL, theme.line, True, "A candidate that was pruned before the search"),
            (_LINE, theme.text, True, "The chosen path, unbroken within a run from one recording"),
            (_DOT, theme.text, False, "A join"),
            (_DOT, theme.alarm, True, "One of the dearest tenth of the joins. N goes to the next"),
            (_LINE, theme.highlight, True, "Units that the last change brought in"),
            (_LINE, theme.warning, True, "The best path through the candidate that you picked"),
            (_LINE, theme.faint, True, "Runner-up paths, which U shows"),
            (_DOT, theme.warning, True, "A pin"),
            (_LINE, theme.accent, True, "Under words: their rendering is kept for the whole voice"),
            (
                _CELL,
                theme.wave,
                True,
                "In the Δ strips, how far smoothing changed the sound. S plays it with and without",
            ),
        )
        key = QFrame(self, Qt.WindowType.Popup, frameShape=QFrame.Shape.Box)
        key.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        grid = QGridLayout(key)
        for line, (shape, colour, is_filled, meaning) in enumerate(signs):
            grid.addWidget(QLabel(pixmap=self._sample(shape, colour, is_filled)), line, 0)
            grid.addWidget(label(meaning), line, 1)
        key.adjustSize()
        key.move(self.mapToGlobal(self.rect().topRight()) - key.rect().bottomRight())
        key.show()
        key.setFocus()

    def _sample(self, shape: QRectF, colour: str, is_filled: bool) -> QPixmap:
        ratio = self.devicePixelRatioF()
        sample = QPixmap(round(26 * ratio), round(14 * ratio))
        sample.setDevicePixelRatio(ratio)
        sample.fill(Qt.GlobalColor.transparent)
        with QPainter(sample) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(tint(colour))
            painter.setBrush(tint(colour if is_filled else colours().canvas))
            painter.drawEllipse(shape) if shape is _DOT else painter.drawRect(shape)
        return sample
