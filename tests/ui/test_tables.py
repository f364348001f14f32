import pytest

from workbench.ui.tables import Column, Table


@pytest.mark.parametrize("lines", [1, 2])
@pytest.mark.parametrize("keeps_end", [True, False])
def test_long_names_that_differ_at_their_end_can_be_told_apart(qtbot, lines, keeps_end):
    table = Table([Column("Name", str, 11, keeps_end=keeps_end)], lines=lines)
    qtbot.addWidget(table)

    def picture(ending):
        table.set_rows([f"first-day/long-morning-talk-with-guests_{ending}"])
        return table.grab().toImage()

    assert (picture("0h00m12s450") != picture("0h01m12s450")) == keeps_end
