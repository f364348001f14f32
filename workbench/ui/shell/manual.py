"""The manual's pages, in a window of their own."""

import re
from collections.abc import Sequence
from itertools import product
from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt, QUrl
from PySide6.QtGui import QImage, QTextBlock, QTextCursor, QTextDocument, QTextFrameFormat, QTextLength, QTextTable
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QTextBrowser, QWidget

from workbench.locations import manual_folder
from workbench.ui.theme import colours, tint
from workbench.ui.widgets import row

PARTS = {
    "Start": ("tutorial", "installing", "glossary"),
    "Make a voice": ("recording", "corpora", "languages", "faults"),
    "Correct": ("correcting", "many-at-once", "relearning", "inspecting"),
    "Tune and test": ("tuning", "listening", "remote-listeners"),
    "Put it to work": ("using", "exporting", "ssml", "screen-readers"),
    "Look up": ("reference", "settings", "layouts", "formats", "licences"),
    "How it works": ("methods", "statistics", "benchmarks", "architecture", "contributing"),
}
"""The pages in reading order, under the same headings as in the README."""
_PICTURE_WIDTH = 800
_LINE_CHARACTERS = 102
"""About how many characters fit across the page."""


def _anchor(heading: str) -> str:
    """Returns the name by which a link refers to a heading. The rule is GitHub's."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _column_widths(texts: list[str]) -> list[float]:
    """Returns widths in characters. Each column has room for its longest word, and the rest goes by amount of text."""
    least = [max(map(len, text.split()), default=0) + 2 for text in texts]
    spare = max(_LINE_CHARACTERS - sum(least), 0) / sum(map(len, texts))
    return [width + spare * len(text) for width, text in zip(least, texts, strict=True)]


def _style_table(table: QTextTable) -> None:
    """Rules off the rows and sets the columns' widths, since Qt would often squeeze the column with the most text."""
    texts = [""] * table.columns()
    for line, column in product(range(table.rows()), range(table.columns())):
        cell = table.cellAt(line, column)
        texts[column] += cell.firstCursorPosition().block().text() + " "
        style = cell.format().toTableCellFormat()
        style.setBottomBorder(1)
        style.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        style.setBottomBorderBrush(tint(colours().line))
        cell.setFormat(style)
    shares = _column_widths(texts)
    form = table.format()
    form.setColumnWidthConstraints(
        [QTextLength(QTextLength.Type.PercentageLength, 99 * share / sum(shares)) for share in shares]
    )
    form.setCellPadding(4)
    form.setBorder(0)
    form.setBorderCollapse(True)
    form.setTopMargin(8)
    form.setBottomMargin(8)
    table.setFormat(form)


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        ratio, picture = self.devicePixelRatioF(), QImage(str(manual_folder() / QUrl(name).path()))
        picture = picture.scaledToWidth(round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.contents, self.page = QListWidget(), _Page(openLinks=False)
        self.contents.setAccessibleName("Contents")
        self.page.setAccessibleName("Page")
        self._rows: dict[str, int] = {}
        self._texts: dict[int, str] = {}
        for part, names in PARTS.items():
            self._add_part(part, names)
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 36)
        self.contents.setAccessibleName("Contents")
        self.page.setAccessibleName("Page of the manual")
        self.page.document().setDocumentMargin(14)
        self.contents.currentRowChanged.connect(self._show)
        self.page.anchorClicked.connect(self._follow)
        self.setWindowTitle("Manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setLayout(row(self.contents, self.page, grow=1, margin=8))
        self.resize(self.contents.width() + _PICTURE_WIDTH + 80, 640)
        self.contents.setCurrentRow(min(self._texts))

    def _add_part(self, title: str, names: Sequence[str]) -> None:
        heading = QListWidgetItem(title, self.contents)
        heading.setFlags(Qt.ItemFlag.NoItemFlags)
        font = self.contents.font()
        font.setBold(True)
        heading.setFont(font)
        heading.setForeground(tint(colours().faint))
        heading.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
        heading.setSizeHint(QSize(0, round(1.7 * self.fontMetrics().height())))
        for name in names:
            number = self._rows[name] = self.contents.count()
            text = self._texts[number] = (manual_folder() / f"{name}.md").read_text(encoding="utf-8")
            self.contents.addItem(text.partition("\n")[0].lstrip("# "))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._show(self.contents.currentRow())
        super().changeEvent(event)

    def _show(self, number: int) -> None:
        if number not in self._texts:
            return
        # Qt draws code in a heading as body text, and shows the backslash of a bar that is escaped in a table.
        text = re.sub(r"(?m)^#+ .*", lambda heading: heading[0].replace("`", ""), self._texts[number])
        self.page.setMarkdown(text.replace("\\|", "\N{DIVIDES}"))
        for block in self._blocks():
            style = block.blockFormat()
            style.setNonBreakableLines(False)
            if style.headingLevel() > 1:
                style.setTopMargin(16)
            QTextCursor(block).setBlockFormat(style)
        for table in self.page.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                _style_table(table)

    def _follow(self, link: QUrl) -> None:
        """Only links within the manual lead anywhere."""
        if (name := link.path().removesuffix(".md")) in self._rows:
            self.contents.setCurrentRow(self._rows[name])
        for block in self._blocks():
            if block.blockFormat().headingLevel() and _anchor(block.text()) == link.fragment():
                self.page.moveCursor(QTextCursor.MoveOperation.End)
                self.page.setTextCursor(QTextCursor(block))

    def _blocks(self) -> list[QTextBlock]:
        document = self.page.document()
        return [document.findBlockByNumber(number) for number in range(document.blockCount())]
