"""Finds the controls that a screen reader cannot name, or that the Tab key cannot reach."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QScrollArea,
    QTabBar,
    QWidget,
)

_CONTROLS = (QAbstractButton, QAbstractItemView, QAbstractSlider, QAbstractSpinBox, QComboBox, QLineEdit)
_WITH_OWN_PARTS = (QAbstractScrollArea, QAbstractSpinBox, QComboBox, QLineEdit, QTabBar)


def controls(top):
    """Returns whatever can be seen and worked in a window, without the inner parts of Qt's own controls."""
    return [
        widget
        for widget in top.findChildren(QWidget)
        if widget.window() is top and widget.isVisible() and _is_control(widget) and not _is_part(widget)
    ]


def faults(top):
    """Returns a line for each control of a window that has no name, or that Tab passes by."""
    found, stops = [], _tab_stops(top)
    for widget in controls(top):
        if not any(map(str.isalnum, name_of(widget))):
            found.append(f"no name: {_describe(widget)}")
        if widget not in stops and not _has_other_way(widget, stops):
            found.append(f"out of reach: {_describe(widget)}")
        if getattr(widget, "tabKeyNavigation", bool)() or _types_tabs(widget):
            found.append(f"keeps Tab: {_describe(widget)}")
    return found


def name_of(widget):
    """Returns the name that a screen reader is given, which may come from a label beside the control."""
    face = QAccessible.queryAccessibleInterface(widget)
    if not isinstance(widget, QComboBox):
        return face.text(QAccessible.Text.Name)
    # On Linux, Qt gives the present choice as a combo box's name, and leaves it to the reader to find the label.
    labels = [other.text(QAccessible.Text.Name) for other, _ in face.relations(QAccessible.RelationFlag.Label)]
    return widget.accessibleName() or "".join(labels)


def _is_control(widget):
    if (widget.focusProxy() and not isinstance(widget, _CONTROLS)) or isinstance(widget, QScrollArea):
        return False
    return isinstance(widget, _CONTROLS) or widget.focusPolicy() != Qt.FocusPolicy.NoFocus


def _is_part(widget):
    """A dock's own buttons count as parts too, since View > Panels does their work."""
    if widget.objectName().startswith("qt_") or widget.inherits("QScrollBar"):
        return True
    return any(isinstance(each, _WITH_OWN_PARTS) and not isinstance(each, QScrollArea) for each in _ancestors(widget))


def _ancestors(widget):
    while not widget.isWindow():
        yield (widget := widget.parentWidget())


def _tab_stops(top):
    stops, widget = set(), top
    while (widget := widget.nextInFocusChain()) is not top:
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
            stops.add(widget)
    return stops


def _has_other_way(widget, stops):
    """Arrows reach the rest of a group of buttons, and a tool button may name a key of its own in its tooltip."""
    if not isinstance(widget, QAbstractButton):
        return False
    if widget.inherits("QToolButton") and (key := re.search(r"\((\S+)\)</qt>$", widget.toolTip())):
        return any(key[1] in action.keys.split() for action in widget.window().menus.actions)
    siblings = widget.parentWidget().findChildren(type(widget)) if widget.autoExclusive() else []
    return not stops.isdisjoint(widget.group().buttons() if widget.group() else siblings)


def _types_tabs(widget):
    return hasattr(widget, "tabChangesFocus") and not (widget.tabChangesFocus() or widget.isReadOnly())


def _describe(widget):
    owners = [type(each).__name__ for each in _ancestors(widget) if type(each).__module__.startswith("workbench")]
    hint = name_of(widget) or getattr(widget, "placeholderText", str)() or widget.toolTip()[:60]
    return f"{type(widget).__name__} “{hint}” in {owners[0] if owners else ''} of “{widget.window().windowTitle()}”"
