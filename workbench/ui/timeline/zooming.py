"""The zoom and pan actions, which go to whichever timeline was used last."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from workbench.ui.actions import Action
from workbench.ui.timeline.view import TimeView


def zoom_actions(
    focus: Callable[[], tuple[TimeView, float, float]], timelines: Sequence[QWidget], lists: Sequence[QWidget]
) -> list[Action]:
    """`focus` gives the view, and the start and end of its selection in seconds. Zooming works from `lists` too."""
    within = [*timelines, *lists]

    def zoom(factor: float) -> None:
        view, start_s, end_s = focus()
        view.zoom(factor, (start_s + end_s) / 2)

    def to_selection() -> None:
        view, start_s, end_s = focus()
        view.show_around(start_s, end_s, 0 if end_s > start_s else view.span_s / 4)

    def pan(pages: float) -> None:
        view = focus()[0]
        view.pan(pages * view.span_s)

    return [
        Action("View", "Zoom in", lambda: zoom(0.5), "+ = Ctrl+I", within=within, starts_group=True),
        Action("View", "Zoom out", lambda: zoom(2), "- Ctrl+O", within=within),
        Action("View", "Zoom to selection", to_selection, "0 Ctrl+N", within=within),
        Action("View", "Zoom back", lambda: focus()[0].back(), "Ctrl+B", within=within),
        Action("View", "Show all", lambda: focus()[0].show(0, focus()[0].duration_s), "Ctrl+A", within=timelines),
        Action("View", "Scroll back", lambda: pan(-0.8), "PgUp", within=timelines),
        Action("View", "Scroll forward", lambda: pan(0.8), "PgDown", within=timelines),
    ]
