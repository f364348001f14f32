"""The manual's pages, in a window of their own."""

import re
from itertools import product
from typing import Any

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import QImage, QTextBlock, QTextCursor, QTextDocument, QTextFrameFormat, QTextLength, QTextTable
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from workbench.locations import manual_folder
from workbench.ui.theme import colours, tint
from workbench.ui.widgets import row

_READING_ORDER = (
    "tutorial", "glossary", "recording", "corpora", "layouts", "faults", "correcting", "many-at-once", "inspecting",
    "relearning", "tuning", "settings", "exporting", "using", "screen-readers",
    "listening", "statistics", "languages", "ssml",
    "formats", "reference", "methods", "benchmarks", "architecture", "contributing", "licences",
)  # fmt: skip
_PICTURE_WIDTH = 800
_LINE_CHARACTERS = 102
"""About how many characters fit across the page."""


def _page_names() -> list[str]:
    """Returns the names of all pages in the manual's folder. Any that the reading order lacks come last."""
    found = {path.stem for path in manual_folder().glob("*.md")}
    return [name for name in _READING_ORDER if name in found] + sorted(found.difference(_READING_ORDER))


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
        self._names = _page_names()
        self._texts = [(manual_folder() / f"{name}.md").read_text(encoding="utf-8") for name in self._names]
        self.contents, self.page = QListWidget(), _Page(openLinks=False)
        self.contents.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts])
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.page.document().setDocumentMargin(14)
        self.contents.currentRowChanged.connect(self._show)
        self.page.anchorClicked.connect(self._follow)
        self.setWindowTitle("Manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setLayout(row(self.contents, self.page, grow=1, margin=8))
        self.resize(self.contents.width() + _PICTURE_WIDTH + 80, 640)
        self.contents.setCurrentRow(0)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._show(self.contents.currentRow())
        super().changeEvent(event)

    def _show(self, number: int) -> None:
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
        if (name := link.path().removesuffix(".md")) in self._names:
            self.contents.setCurrentRow(self._names.index(name))
        for block in self._blocks():
            if block.blockFormat().headingLevel() and re.sub(r"\W+", "-", block.text().lower()) == link.fragment():
                self.page.moveCursor(QTextCursor.MoveOperation.End)
                self.page.setTextCursor(QTextCursor(block))

    def _blocks(self) -> list[QTextBlock]:
        document = self.page.document()
        return [document.findBlockByNumber(number) for number in range(document.blockCount())]
