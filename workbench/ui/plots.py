"""Plots of figures, as against timelines of sound. pyqtgraph is loaded when the first one is shown."""

import html
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QImage, QPainter, QPaintEvent
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QMenu, QWidget

from workbench.errors import FileError
from workbench.ui.dialogs import ask_save
from workbench.ui.plot_loading import load_some
from workbench.ui.theme import colours, tint
from workbench.ui.widgets import column


class Plot(QWidget):
    """`draw` fills a cleared `PlotItem`. It is called again when the data or the theme changes."""

    def __init__(self, draw: Callable[["Plot"], None]) -> None:
        super().__init__()
        self._draw = draw
        self.canvas: Any = None
        self.item: Any = None
        self._legend: Any = None
        self._loading = QTimer(self, interval=5)
        self._loading.timeout.connect(self._load)
        self._layout = column()
        self.setLayout(self._layout)

    @property
    def is_loading(self) -> bool:
        return self._loading.isActive()

    def minimumSizeHint(self) -> QSize:
        return QSize(160, 130)

    def refresh(self) -> None:
        if self.canvas is not None:
            self._redraw()

    def name_axes(self, bottom: str, left: str, title: str = "") -> None:
        """pyqtgraph takes these as markup."""
        self.item.setLabel("bottom", html.escape(bottom), color=colours().text)
        self.item.setLabel("left", html.escape(left), color=colours().text)
        self.item.setTitle(
            html.escape(title) if title else None, color=colours().text, size=f"{self.font().pointSize()}pt"
        )

    def name_ticks(self, side: str, names: Sequence[str]) -> None:
        self.item.showAxis(side)
        self.item.getAxis(side).setTicks(
            [[(at, name if len(name) < 25 else name[:23] + "…") for at, name in enumerate(names)]]
        )

    def bars(self, lengths: Sequence[float], colour: str, shift: float = 0.0, thickness: float = 0.7) -> None:
        """Lying bars, the first on top."""
        import pyqtgraph

        places = [at + shift for at in range(len(lengths))]
        self.item.addItem(
            pyqtgraph.BarGraphItem(x0=0, y=places, width=lengths, height=thickness, brush=colour, pen=None)
        )
        self.item.invertY(True)

    def dots(self, xs: Any, ys: Any, colour: str, size: int = 7, alpha: int = 220, **more: Any) -> Any:
        import pyqtgraph

        dots = pyqtgraph.ScatterPlotItem(x=xs, y=ys, size=size, pen=None, brush=tint(colour, alpha), **more)
        self.item.addItem(dots)
        return dots

    def line(self, xs: Sequence[float], ys: Sequence[float], colour: str, width: int = 1) -> None:
        self.item.plot(list(xs), list(ys), pen={"color": colour, "width": width * self.devicePixelRatioF()})

    def intervals(self, spans: Sequence[tuple[float, float | None, float | None]], colour: str) -> None:
        """A value with its lower and upper end on each row, the first on top."""
        for at, (_, low, high) in enumerate(spans):
            if low is not None and high is not None:
                self.line([low, high], [at, at], colour, 2)
        self.dots([value for value, _, _ in spans], list(range(len(spans))), colour, 10, 255)
        self.item.invertY(True)
        self.item.setYRange(-0.5, len(spans) - 0.5, padding=0)

    def legend(self, items: Mapping[str, Any]) -> None:
        """Names what `dots` gave, below the plot, where it hides no point."""
        import pyqtgraph

        if self._legend is None:
            self._legend = pyqtgraph.LegendItem(colCount=3, verSpacing=-6, frame=False)
            self.item.layout.addItem(self._legend, 4, 1)
        self._legend.clear()
        self._legend.setLabelTextColor(colours().text)
        for name, item in items.items():
            self._legend.addItem(item, html.escape(name if len(name) < 17 else name[:15] + "…"))

    def ask_save(self) -> None:
        ask_save(self, "Save the plot", "plot.png", self.save, "Pictures (*.png *.svg)")

    def save(self, path: Path) -> None:
        self._redraw()
        size = self.canvas.viewport().size()
        if path.suffix.lower() == ".svg":
            drawing = QSvgGenerator()
            drawing.setFileName(str(path))
            drawing.setSize(size)
            drawing.setResolution(self.logicalDpiX())
            with QPainter(drawing) as painter:
                self.canvas.render(painter)
            is_saved = path.exists()
        else:
            image = QImage(size * 2, QImage.Format.Format_RGB32)
            with QPainter(image) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self.canvas.render(painter)
            is_saved = image.save(str(path))
        if not is_saved:
            raise FileError(
                path, "the picture could not be written; name it .png or .svg, in a folder you can write to"
            )

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.canvas is None:
            self._loading.start()
            with QPainter(self) as painter:
                painter.setPen(tint(colours().faint))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Drawing…")

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.refresh()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.addAction("Save the plot…", self.ask_save)
        menu.popup(event.globalPos())

    def _load(self) -> None:
        if load_some():
            self._loading.stop()
            self._redraw()

    def _redraw(self) -> None:
        import pyqtgraph

        if self.canvas is None:
            pyqtgraph.setConfigOptions(antialias=True)
            self.canvas = pyqtgraph.PlotWidget(enableMenu=False)
            self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
            self.item = self.canvas.getPlotItem()
            self.item.setMouseEnabled(False, False)
            self.item.hideButtons()
            self.item.setContentsMargins(2, 4, 12, 2)
            self._layout.addWidget(self.canvas)
        self.canvas.setBackground(colours().canvas)
        self.item.clear()
        self.item.invertY(False)
        self.item.enableAutoRange()
        self.item.hideAxis("right")
        for side in ("left", "right", "bottom"):
            axis = self.item.getAxis(side)
            axis.setTicks(None)
            axis.enableAutoSIPrefix(False)
            axis.setPen(colours().faint)
            axis.setTextPen(colours().text)
            axis.setStyle(maxTickLevel=0, hideOverlappingLabels=False)
        self._draw(self)
