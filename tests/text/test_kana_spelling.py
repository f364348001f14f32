import pytest

from workbench.text.japanese.kana import format_kana, parse_kana


@pytest.mark.parametrize("kana", ["ワタシ", "ビョーキ", "サンビャク", "ヴァイオリン"])
def test_a_mora_with_two_spellings_is_shown_in_the_usual_one(kana):
    assert format_kana(parse_kana(kana)) == kana
