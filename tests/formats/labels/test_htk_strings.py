import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.formats.labels.htk import format_htk, parse_mlf
from workbench.formats.labels.htk_levels import split_levels
from workbench.formats.labels.times import Clues
from workbench.speech.labels import Interval, Tier


def names(*lines):
    return [item.label for tier in split_levels([Interval(0, 1, line) for line in lines]) for item in tier.intervals]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (r"\'em", ["'em"]),
        (r"I\'m", ["I'm"]),
        ("'a b' word", ["a b", "word"]),
        (r"a\ b", ["a b"]),
        (r"r\\ red", ["r\\", "red"]),
        (r"\042x '\042x'", ['"x', '"x']),
        (r"caf\303\251", ["café"]),
        ("'em 'tis", ["'em", "'tis"]),
    ],
)
def test_names_are_read_as_htk_reads_them(written, expected):
    assert names(written) == expected


@pytest.mark.parametrize("symbol", ["r\\", "r\\`", "J\\_<", "|\\|\\", "ts\\", "t_s\\", "r\\'", "a^r\\-b+c", "a-b+r\\"])
def test_bare_x_sampa_keeps_its_backslash(symbol):
    assert names(symbol) == [symbol]
    assert names(f"{symbol} word") == [symbol, "word"]


def test_one_bare_backslash_shows_that_the_others_are_bare():
    assert names("a\\ word", "a\\") == ["a\\", "a\\", "word"]


def test_a_backslash_is_written_doubled():
    assert format_htk(Tier("", (Interval(0, 1, "r\\"),))) == "0 10000000 r\\\\\n"


@given(
    st.lists(st.text("r\\'\" 012a`", min_size=1).map(lambda text: " ".join(f"{text}r".split())), min_size=2, max_size=2)
)
def test_any_name_is_read_back(pair):
    phones, words = (Tier("", (Interval(0, 1, name),)) for name in pair)
    lines = ["#!MLF!#", "'*/a b.lab'", format_htk(phones, words).strip(), "."]
    assert [tier.intervals[0].label for tier in parse_mlf(lines, Clues())["a b"].tiers] == pair
