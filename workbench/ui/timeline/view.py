"""The stretch of time that is on screen."""

from PySide6.QtCore import QObject, Signal

_SHORTEST_S = 0.001


class TimeView(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.duration_s, self.start_s, self.span_s = 1.0, 0.0, 1.0
        self._earlier = (0.0, 1.0)

    @property
    def end_s(self) -> float:
        return self.start_s + self.span_s

    @property
    def shows_all(self) -> bool:
        return self.span_s >= self.duration_s

    def reset(self, duration_s: float) -> None:
        self.duration_s = max(duration_s, _SHORTEST_S)
        self.show(0, self.duration_s)

    def show(self, start_s: float, end_s: float) -> None:
        span_s = min(max(end_s - start_s, _SHORTEST_S), self.duration_s)
        if abs(span_s / self.span_s - 1) > 1e-6:
            self._earlier = self.start_s, self.end_s
        self.span_s = span_s
        self.start_s = min(max((start_s + end_s - self.span_s) / 2, 0), self.duration_s - self.span_s)
        self.changed.emit()

    def show_around(self, start_s: float, end_s: float, least_span_s: float) -> None:
        margin_s = max((least_span_s - (end_s - start_s)) / 2, 0.1 * (end_s - start_s))
        self.show(start_s - margin_s, end_s + margin_s)

    def zoom(self, factor: float, about_s: float | None = None) -> None:
        """Show `factor` times as much, keeping `about_s` where it is."""
        if about_s is None or not self.start_s <= about_s <= self.end_s:
            about_s = self.start_s + self.span_s / 2
        factor = max(factor, _SHORTEST_S / self.span_s)
        self.show(about_s - (about_s - self.start_s) * factor, about_s + (self.end_s - about_s) * factor)

    def back(self) -> None:
        """To where it was before the last zoom."""
        self.show(*self._earlier)

    def pan(self, by_s: float) -> None:
        self.show(self.start_s + by_s, self.end_s + by_s)

    def reveal(self, start_s: float, end_s: float) -> None:
        if start_s < self.start_s or end_s > self.end_s:
            self.pan((start_s + end_s) / 2 - (self.start_s + self.span_s / 2))
