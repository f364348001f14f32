from PySide6.QtCore import QPoint

from workbench.project.reports.health import recorded_order
from workbench.project.store.catalogue import Record


def test_a_run_of_recordings_is_selected_excluded_and_opened(user):
    user.keys("Ctrl+1", "Ctrl+Shift+H")
    chart, project = user.view.label.health.chart, user.view.session.project
    user.wait(lambda: chart.health)
    user.drag(chart, QPoint(round(chart.x_of(100)), 60), QPoint(round(chart.x_of(130)), 60))
    pace, selection = chart.health.measures[-1].values[chart.selection], chart.selection
    assert 28 <= len(selection) <= 33
    user.keys("X")
    assert chart.health.left_out.nonzero()[0].tolist() == list(selection)
    assert abs(chart.health.measures[-1].values[selection] - pace).max() < 0.1
    voice = project.voice()
    assert not voice.recordings["row_count"][[voice.numbers[chart.health.names[at]] for at in selection]].any()
    user.keys("I")
    assert not chart.health.left_out.any()
    user.keys("Ctrl+Z", "Ctrl+Z", "Ctrl+Shift+H")
    assert project.history.undo_name() is None
    user.keys("Home", "Shift+End", "X")
    assert "at least one recording" in user.status
    user.keys("Home", "Right", "Return")
    assert (user.view.label.hearing.model.name, user.focused_panel) == (chart.health.names[1], "Editor")


def test_files_times_give_the_order_unless_the_files_were_copied():
    def order(step_s):
        names = ["take10", "take2", "take1"]
        records = [Record(name, name, f"9:{int(at * step_s * 1e9)}", "", "", 48000) for at, name in enumerate(names)]
        return recorded_order(records, 16000)

    assert order(10) == ([0, 1, 2], True)
    assert order(0.01) == ([2, 1, 0], False)
