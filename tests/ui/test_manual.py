import re

from PySide6.QtCore import QUrl
from PySide6.QtGui import QKeySequence, QTextDocument
from PySide6.QtWidgets import QWidget

from tests.test_docs import PAGES, prose
from workbench.locations import manual_folder
from workbench.ui.actions import Menus
from workbench.ui.shell.manual import PARTS, Manual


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


def test_the_readme_lists_the_pages_as_the_manual_does():
    table = prose(PAGES[0]).partition("## Manual")[2]
    listed = [part or page for part, page in re.findall(r"(?m)^\| (?:\*\*(.+?)\*\*|\[.+?\]\(docs/(.+?)\.md)", table)]
    assert listed == [each for part, names in PARTS.items() for each in (part, *names)]


def test_a_link_finds_a_heading_that_has_punctuation(qtbot):
    qtbot.addWidget(parent := QWidget())
    manual = Manual(parent)
    manual.page.anchorClicked.emit(QUrl("using.md#openais-clients"))
    assert manual.page.textCursor().block().text() == "OpenAI's clients"


def unknown_entries(text, actions):
    """Returns the menu paths in `text` that lead to no entry. A path may also end at a submenu."""
    paths = {f"{action.menu.replace('/', ' > ')} > {action.text.rstrip('…')}" for action in actions}
    paths |= {action.menu.replace("/", " > ") for action in actions if "/" in action.menu}
    text = " ".join(text.split())
    starts = [found.start() for found in re.finditer(r"(?<!> )\b[A-Z][a-z]+ > [A-Z]", text)]
    known = re.compile(rf"({'|'.join(map(re.escape, paths))})(?!\w| > )")
    return [text[start : start + 50] for start in starts if not known.match(text, start)]


def unknown_keys(text, actions):
    """Returns the keys with a modifier, and the function keys, that `text` names and no action has."""
    for name, qt_name in {"←": "Left", "→": "Right", "↑": "Up", "↓": "Down", "+Enter": "+Return"}.items():
        text = text.replace(name, qt_name)
    named = re.findall(r"\b(?:(?:Ctrl|Alt|Shift)\+)+(?:[A-Z0-9]\w*|[,.])|\bF[4-9]\b", text)
    # Qt's lists have these of their own.
    known = [QKeySequence("Shift+F10"), *(key for action in actions for key in action.shortcuts)]
    return [key for key in named if QKeySequence(key) not in known]


def test_the_menu_entries_and_keys_that_the_manual_names_exist(user):
    actions = user.window.findChildren(Menus)[-1].actions
    assert unknown_entries("Help > Manual, File > Fly and Help > About > All", actions) == [
        "File > Fly and Help > About > All",
        "Help > About > All",
    ]
    assert unknown_keys("Ctrl+Z or Ctrl+Alt+J", actions) == ["Ctrl+Alt+J"]
    wrong = {page.name: unknown_entries(prose(page), actions) + unknown_keys(prose(page), actions) for page in PAGES}
    assert {name: found for name, found in wrong.items() if found} == {}
