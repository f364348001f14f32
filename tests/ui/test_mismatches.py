import shutil

from PySide6.QtWidgets import QLabel, QPushButton

from tests.mismatching import shift_texts
from workbench.project.project import Project


def press(user, text):
    user.click(next(each for each in user.dialog.findChildren(QPushButton) if each.text() == text))
    user.settle()


def used(user):
    return sum(not record.problem for record in user.view.session.project.catalogue.records.values())


def test_a_build_in_which_nothing_matches_offers_the_mend(open_window, small_corpus, tmp_path):
    shutil.rmtree(small_corpus / "lab")
    shift_texts(small_corpus, range(30), 1)
    Project.create(tmp_path / "project", small_corpus, "en").close()
    user = open_window(tmp_path / "project")
    assert any("rows look shifted" in each.text() for each in user.dialog.findChildren(QLabel))
    press(user, "Mend the rows")
    assert used(user) == 29
    assert not user.window.banners.match.isVisible()


def test_the_banner_leads_to_overruling(open_window, small_corpus, tmp_path):
    shift_texts(small_corpus, range(20, 30), -1)
    Project.create(tmp_path / "project", small_corpus, "en").close()
    user = open_window(tmp_path / "project")
    assert used(user) == 20
    user.click(user.window.banners.match.buttons[0])
    press(user, "Use them anyway")
    assert used(user) == 30
    assert not user.window.banners.match.isVisible()
