from collections import Counter
from dataclasses import replace

import pytest

from workbench.errors import WorkbenchError
from workbench.formats.sentences import read_numbered_sentences
from workbench.project.reports.coverage import (
    UNIT_KINDS,
    design_script,
    diphone_counts,
    diphone_coverage,
    voice_units,
)
from workbench.project.reports.selection import greedy_cover
from workbench.text.languages.japanese import JAPANESE
from workbench.text.languages.labels_only import LABELS_ONLY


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
    script = design_script(voice, [(1, "Please enter your password."), (2, "Measure the treasure."), (4, "☃")], kind)
    assert "Measure the treasure." in [pick.sentence for pick in script.picks]
    assert sorted(unit for pick in script.picks for unit in pick.fills) == sorted(script.gaps)
    assert any("zh" in unit for unit in script.gaps)
    assert [skipped.line for skipped in script.skipped] == [4]
    assert kind != "phone" or len(script.picks) == 1


@pytest.mark.parametrize("form", ["{1}", "take{0}\t{1}", '( take{0} "{1}" )', "take{0}|{1}", "take{0}: {1}"])
def test_an_unknown_phone_costs_only_its_line_which_is_named(voice, tmp_path, form):
    lines = [form.format(*each) for each in enumerate(["m eh zh er", "p qq l", "b ey zh"])]
    (tmp_path / "pool.txt").write_text("\n" + "\n\n".join(lines))
    pool, voice = read_numbered_sentences(tmp_path / "pool.txt"), replace(voice, language=LABELS_ONLY)
    script = design_script(voice, pool)
    assert {pick.sentence for pick in script.picks} == {"m eh zh er", "b ey zh"}
    assert [str(skipped)[:27] for skipped in script.skipped] == ["line 4: 'qq' is not a phone"]
    with pytest.raises(WorkbenchError, match="no sentence of the pool can be used; line 4: 'qq'"):
        design_script(voice, pool[1:2])


def test_the_summary_counts_what_is_missing_of_what_is_possible(voice):
    coverage = diphone_coverage(voice)
    recorded, possible = len(voice_units(voice, "diphone")), len(voice.phoneset) ** 2 - 1
    assert coverage.summary().startswith(f"{recorded:,} of {possible:,} possible")
    assert coverage.summary().endswith(f"{possible - recorded:,} are not.")


def test_japanese_has_only_the_pairs_that_morae_make():
    phones = JAPANESE.standard_phoneset

    def possible(pairs):
        return [pair for pair in pairs if JAPANESE.may_follow(*(phones[name] for name in pair.split("-")))]

    spoken = ["k-a", "ky-o", "s-U", "U-k", "a-N", "N-k", "cl-t", "pau-k", "o-pau", "f-a"]
    assert possible(spoken) == spoken
    assert not possible(["k-t", "k-pau", "k-N", "ky-i", "y-i", "g-U", "a-I", "pau-U", "pau-pau"])
