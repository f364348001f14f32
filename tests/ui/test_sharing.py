"""Every answer here is simulated."""

import socket

import pytest
from PySide6.QtWidgets import QApplication

from tests.listening.remote.returning import add_test
from tests.serving.remote_listeners import RemoteListener
from workbench import serving
from workbench.listening.model import Kind
from workbench.listening.store import ListeningStore
from workbench.project.project import Project

pytest.importorskip("uvicorn")


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_a_shared_test_fills_in_live_and_its_port_closes(open_window, project_folder):
    from workbench.serving.listening_server import ListeningServer

    with Project(project_folder) as project:
        test = add_test(ListeningStore(project), Kind.PREFERENCE, practice_trials=0)
    user = open_window(project_folder)
    user.keys("Ctrl+3")
    panel, results = user.view.listen.tests, user.view.listen.results
    box = panel.sharing

    def wait_for_ratings(count):
        user.wait(lambda: results.results and len(results.results.summary.ratings.rows) == count, 20)

    # This server stands for the command. It has a connection of its own to the project, and not the lock.
    with Project(project_folder, read_only=True) as other, ListeningServer(other, test, "127.0.0.1", 0) as command:
        ann = RemoteListener(command.link, "Ann").join()
        ann.answer(1)
        wait_for_ratings(1)
        user.click(panel.share)
        assert user.dialog.private.isChecked()
        user.keys("Tab")
        user.type(str(command.port))
        user.keys("Return")
        assert "another program is using it" in user.dialog.problem.text()
    user.keys("Return")
    assert box.state.text().endswith(f"{command.port} is open to this computer.")
    assert box.sign.isVisible()
    user.click(box.copy)
    assert QApplication.clipboard().text() == command.link
    ann.answer(-1)
    wait_for_ratings(2)
    user.click(box.end)
    assert (is_open(command.port), box.isVisible(), box.sign.isVisible()) == (False, False, False)
    user.menu("Tests", "Share a link")
    user.keys("Return")
    assert is_open(command.port)
    user.window.close_project()
    assert not is_open(command.port)


def test_without_the_extra_the_button_says_how_to_install_it(open_window, project_folder, monkeypatch):
    monkeypatch.setattr(serving, "find_spec", lambda name: None)
    with Project(project_folder) as project:
        add_test(ListeningStore(project), Kind.PREFERENCE)
    user = open_window(project_folder)
    user.keys("Ctrl+3")
    user.click(user.view.listen.tests.share)
    assert 'pip install "voice-workbench[serve]"' in user.dialog.text()
    user.keys("Return")
    assert user.view.listen.tests.sharing.server is None
