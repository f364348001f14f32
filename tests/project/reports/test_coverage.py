from collections import Counter

import pytest

from workbench.project.reports.coverage import UNIT_KINDS, design_script, diphone_counts, greedy_cover, voice_units


def test_the_cover_is_complete_and_holds_nothing_needless():
    offers = [Counter(units) for units in ("abcd", "abe", "cdf", "a", "e")]
    assert sorted(greedy_cover(offers, Counter("abcdef"))) == [1, 2]
    assert sorted(greedy_cover(offers, Counter("eef"))) == [1, 2, 4]


def test_the_map_and_the_list_agree(voice):
    counts, units, numbers = diphone_counts(voice), voice_units(voice, "diphone"), voice.phoneset.numbers
    assert counts[numbers["p"], numbers["l"]] == units["p-l"] > 50
    assert not counts[numbers["zh"]].any()


@pytest.mark.parametrize("kind", UNIT_KINDS)
def test_a_script_takes_only_sentences_with_something_new(voice, kind):
    script = design_script(voice, ["Please enter your password.", "Measure the treasure.", "☃"], kind)
    assert "Measure the treasure." in [pick.sentence for pick in script.picks]
    assert sorted(unit for pick in script.picks for unit in pick.fills) == sorted(script.gaps)
    assert any("zh" in unit for unit in script.gaps)
    assert script.unreadable == 1
    assert kind != "phone" or len(script.picks) == 1
