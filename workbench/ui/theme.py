"""Light and dark colours. Blue, orange and lightness carry all meaning, so colour-blind users lose none of it."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QImage, QPalette, QPixmap
from PySide6.QtWidgets import QApplication

from workbench.locations import resource

MODES = ("system", "light", "dark")


@dataclass(frozen=True)
class Colours:
    window: str
    canvas: str
    button: str
    line: str
    text: str
    faint: str
    wave: str
    accent: str
    warning: str
    alarm: str
    highlight: str


LIGHT = Colours(
    "#f1f2f4",
    "#ffffff",
    "#fafafb",
    "#cdd1d7",
    "#1c2026",
    "#5f6772",
    "#39424e",
    "#0069a8",
    "#c77700",
    "#c43e00",
    "#9b3fa8",
)
DARK = Colours(
    "#25282d",
    "#17191c",
    "#353941",
    "#484e57",
    "#e7e9ec",
    "#a0a7b1",
    "#b9c2ce",
    "#56b4e9",
    "#f0b429",
    "#ff7a45",
    "#dd9be6",
)
SERIES = ("#1f86c9", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8c8c8c")


def colours() -> Colours:
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


@cache
def tint(colour: str, alpha: int = 255) -> QColor:
    tinted = QColor(colour)
    tinted.setAlpha(alpha)
    return tinted


@cache
def ramp(*stops: str) -> list[int]:
    """A colour table of 256 entries that runs evenly through `stops`."""
    channels = np.array([(tint(stop).red(), tint(stop).green(), tint(stop).blue()) for stop in stops])
    steps = np.linspace(0, len(stops) - 1, 256)
    red, green, blue = (np.interp(steps, np.arange(len(stops)), channel).astype(np.int64) for channel in channels.T)
    return list((0xFF000000 | red << 16 | green << 8 | blue).tolist())


def icon(name: str, colour: str | None = None) -> QIcon:
    drawing = resource("icons", f"{name}.svg").read_text().replace("currentColor", colour or colours().text)
    sized = drawing.replace("<svg ", '<svg width="128" height="128" ')
    return QIcon(QPixmap.fromImage(QImage.fromData(QByteArray(sized.encode()))))


def apply_theme(application: QApplication, mode: str) -> None:
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if mode == "dark" or (mode == "system" and system_is_dark) else LIGHT
    palette, role = QPalette(QColor(theme.button), QColor(theme.window)), QPalette.ColorRole
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.canvas, (role.Base, role.ToolTipBase, role.HighlightedText)),
        (theme.window, (role.AlternateBase,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.faint, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(theme.faint, 150))
    sheet = _style_sheet(theme) + (_dark_outlines() if theme is DARK else "")
    if sheet == application.styleSheet():
        return
    if application.styleSheet():
        # Replacing a sheet restyles each widget once for each of its ancestors; removing it first does not.
        application.setStyleSheet("")
    else:
        application.setStyle("Fusion")
    application.setPalette(palette)
    application.setStyleSheet(sheet)


def _url(name: str) -> str:
    path = resource("icons", f"{name}.svg")
    return f'url("{path.as_posix()}")'


def _dark_outlines() -> str:
    """Fusion draws these in black, or in a shade of the window's colour, which on a dark theme cannot be seen."""
    return f"""
        QCheckBox::indicator, QListView::indicator {{
            width: 12px; height: 12px; border: 1px solid {DARK.faint}; border-radius: 2px; background: {DARK.canvas};
        }}
        QCheckBox::indicator:checked, QListView::indicator:checked {{
            background: {DARK.accent}; border-color: {DARK.accent}; image: {_url("tick")};
        }}
        QCheckBox::indicator:focus {{ border-color: {DARK.text}; }}
        QCheckBox::indicator:disabled {{ border-color: {DARK.line}; }}
        QCheckBox::indicator:checked:disabled {{ background: {DARK.line}; }}
        QRadioButton::indicator {{
            width: 12px; height: 12px; border: 1px solid {DARK.faint}; border-radius: 7px; background: {DARK.canvas};
        }}
        QRadioButton::indicator:checked {{ width: 6px; height: 6px; border: 4px solid {DARK.accent}; }}
        QRadioButton::indicator:focus {{ background: {DARK.text}; }}
        QComboBox QAbstractItemView {{ border: 1px solid {DARK.faint}; }}
        QToolButton#backButton {{ qproperty-icon: {_url("back")}; }}
        QToolButton#forwardButton {{ qproperty-icon: {_url("forward")}; }}
        QToolButton#toParentButton {{ qproperty-icon: {_url("up")}; }}
    """


def _style_sheet(theme: Colours) -> str:
    lit = tint(theme.accent, 90).name(QColor.NameFormat.HexArgb)
    return f"""
        QDockWidget {{ border: 1px solid {theme.faint}; }}
        QDockWidget {{ titlebar-close-icon: {_url("close")}; titlebar-normal-icon: {_url("float")}; }}
        QDockWidget::title {{ background: {theme.window}; padding: 2px 4px; border: 1px solid {theme.line}; }}
        QDockWidget[keys="own"]::title {{ background: {lit}; border-color: {theme.accent}; }}
        QDockWidget[keys="shared"]::title {{ border: 1px dashed {theme.accent}; }}
        QMainWindow > QTabBar {{ qproperty-drawBase: 0; }}
        QMainWindow > QTabBar::tab {{ color: {theme.faint}; padding: 3px 12px; border-top: 2px solid {theme.window}; }}
        QMainWindow > QTabBar::tab:hover {{ color: {theme.text}; }}
        QMainWindow > QTabBar::tab:selected {{
            color: {theme.text}; background: {theme.canvas}; border-top-color: {theme.accent};
        }}
        QMainWindow::separator {{ background: {theme.window}; width: 5px; height: 5px; }}
        QMainWindow::separator:hover {{ background: {theme.line}; }}
        QToolTip {{ color: {theme.text}; background: {theme.canvas}; border: 1px solid {theme.line}; padding: 4px; }}
        QMenu {{ background: {theme.button}; border: 1px solid {theme.line}; }}
        QMenu::item {{ padding: 4px 22px 4px 10px; }}
        QMenu::indicator {{ left: 5px; }}
        QMenu::separator {{ height: 1px; margin: 3px 6px; background: {theme.line}; }}
        QMenu::item:selected {{ background: {theme.accent}; color: {theme.canvas}; }}
        QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
        QStatusBar::item {{ border: none; }}
        QLabel[role="faint"] {{ color: {theme.faint}; }}
        QLabel[role="warning"] {{ color: {theme.alarm}; }}
        QLabel[role="heading"] {{ font-weight: 600; }}
        QLabel[role="title"] {{ font-size: 19pt; font-weight: 600; }}
        QLabel[role="large"] {{ font-size: 13pt; }}
        QFrame#banner {{ background: {theme.canvas}; border: 1px solid {theme.warning}; border-left-width: 5px; }}
        QToolBar#rail {{ border: none; border-right: 1px solid {theme.line}; padding: 3px; spacing: 3px; }}
        QToolBar#rail QToolButton {{ border: none; border-radius: 6px; padding: 7px 2px; min-width: 46px; }}
        QToolBar#rail QToolButton:hover {{ background: {theme.button}; }}
        QToolBar#rail QToolButton:checked {{ background: {theme.line}; }}
        QToolButton[role="slot"] {{ border: 1px solid {theme.line}; border-radius: 3px; padding: 2px 5px; }}
        QToolButton[role="slot"]:checked {{ background: {theme.accent}; color: {theme.canvas}; font-weight: 600; }}
        QPushButton[role="primary"] {{
            background: {theme.accent}; color: {theme.canvas}; border: 2px solid {theme.accent}; border-radius: 4px;
            padding: 3px 14px; font-weight: 600;
        }}
        QPushButton[role="primary"]:focus {{ border-color: {theme.text}; }}
        QPushButton[role="primary"]:disabled {{
            background: {theme.line}; border-color: {theme.line}; color: {theme.faint};
        }}
    """
