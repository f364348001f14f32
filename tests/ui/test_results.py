from unittest.mock import patch

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QDialogButtonBox

from tests.audio.fakes import FakePlayer
from tests.listening.simulated import PLANTED, simulated_answers, simulated_test
from tests.ui.driver import Driver
from workbench.errors import Cancelled
from workbench.formats.ratings import read_ratings
from workbench.listening.model import Kind
from workbench.listening.store import ListeningStore
from workbench.ui.jobs import Jobs
from workbench.ui.listening.results.panel import ResultsPanel
from workbench.ui.playback import Playback
from workbench.ui.session import Session


class Reader(Driver):
    """Works a results panel that stands alone."""

    def __init__(self, project, application):
        self.opened, self.adopted, self.store = [], [], ListeningStore(project)
        jobs = Jobs(application)
        session = Session(project, jobs, Playback(FakePlayer(), application))
        super().__init__(ResultsPanel(session, lambda *given: self.opened.append(given), self.adopted.append))
        self.window.jobs = jobs
        self.window.resize(950, 650)
        self.window.show()
        self.window.set_on_show(True)

    def show(self, kind, listeners=8, sentences=12):
        rng = np.random.default_rng(2)
        test = simulated_test(kind, rng, ("<b>good</b>", "poor"), sentences)
        panel, answers = simulated_answers(test, rng, listeners, {"poor": -1.5}, PLANTED)
        self.store.add(test, {})
        for listener in panel:
            self.store.record(test, listener, [each for each in answers if each.listener == listener.name])
        self.window.show_test(test)
        self.settle()
        return self.window


@pytest.fixture
def reader(qapp, qtbot, project):
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    reader = Reader(project, qapp)
    yield reader
    reader.window.jobs.abandon_all()
    reader.window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def test_every_kind_shows_a_verdict_and_plots_that_can_be_saved(reader, tmp_path):
    for kind in Kind:
        panel = reader.show(kind)
        assert "<b>good</b>" in panel.verdict.text()
        assert panel.verdict.textFormat() == Qt.TextFormat.PlainText
        panel.chart.setFocus()
        reader.keys("Down")
        panel.plot.save(tmp_path / f"{kind}.png")
        assert panel.plot.item.items
        assert QImage(str(tmp_path / f"{kind}.png")).width() > 800


def test_empty_states_say_what_to_do(reader):
    assert "Choose a test" in reader.window.empty.text()
    panel = reader.show(Kind.OPINION, listeners=0)
    assert panel.empty.isVisible()
    assert "Nobody has answered" in panel.empty.text()
    assert not any(action.enabled() for action in panel.declared_actions())


def test_a_cancelled_analysis_can_be_repeated(reader):
    panel = reader.show(Kind.OPINION)
    with patch("workbench.ui.listening.results.panel.results_of", side_effect=Cancelled):
        panel.reload()
        reader.settle()
    assert not panel.verdict.isVisible()
    reader.click(panel.retry)
    assert panel.verdict.isVisible()


def test_a_listener_is_excluded_by_click_and_included_by_key(reader):
    panel = reader.show(Kind.OPINION)
    panel.tabs.setCurrentWidget(panel.listeners)
    reader.click_row(panel.listeners, 2)
    assert (panel.systems.rows[0].n, panel.notes.text()) == (84, "Excluded 1 of 8 listeners.")
    panel.listeners.setFocus()
    reader.keys("Space")
    assert panel.systems.rows[0].n == 96


def test_a_row_or_a_point_opens_the_lattice(reader):
    panel = reader.show(Kind.OPINION)
    panel.tabs.setCurrentWidget(panel.stimuli)
    reader.click_row(panel.stimuli, 0)
    worst, plot = panel.stimuli.rows[0], panel.cost_plot
    reader.wait(lambda: plot.canvas is not None and plot.canvas.isVisible(), 20)
    plot.canvas.grab()
    spot = plot.item.vb.mapViewToScene(QPointF(worst.stimulus.costs["mean"], worst.score))
    reader.click(plot.canvas.viewport(), plot.canvas.mapFromScene(spot))
    asked = [(request.text, request.without, preset.name) for request, preset in reader.opened]
    assert asked == [(worst.text, worst.stimulus.without, "poor")] * 2


def test_export_and_weights(reader, tmp_path):
    panel = reader.show(Kind.MUSHRA, sentences=24)
    reader.click(panel.export)
    reader.choose_file(tmp_path / "out.csv")
    assert len(read_ratings(tmp_path / "out.csv").rows) == 8 * 24 * 4
    reader.click(panel.fit)
    reader.click(reader.dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))
    (preset,) = reader.adopted
    assert preset.get("join.f0") > preset.get("join.spectrum")
    reader.click(reader.show(Kind.PREFERENCE, sentences=4).fit)
    assert reader.dialog.text().startswith("Too few answers")
    reader.keys("Escape")
