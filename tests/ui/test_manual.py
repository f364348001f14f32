from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QWidget

from workbench.locations import manual_folder
from workbench.ui.shell.manual import Manual


def test_the_manual_opens_at_the_tutorial_and_has_every_page_and_picture(qtbot):
    qtbot.addWidget(parent := QWidget())
    manual = Manual(parent)
    assert manual.contents.currentItem().text() == "Tutorial"
    for path in manual_folder().glob("*.md"):
        manual.page.anchorClicked.emit(QUrl(path.name))
        assert path.read_text(encoding="utf-8").startswith(f"# {manual.contents.currentItem().text()}\n")
    for path in manual_folder().glob("images/*"):
        picture = manual.page.loadResource(QTextDocument.ResourceType.ImageResource.value, f"images/{path.name}")
        assert not picture.isNull(), path.name
