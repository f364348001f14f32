"""Sentence lists and lexicons as people write them."""

import pytest

from tests.formats.samples import saved
from workbench.formats.lexicon_file import read_lexicon, write_lexicon
from workbench.formats.sentences import read_sentences


def entries(path):
    return {line.word: line.pronunciation for line in read_lexicon(path)}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.data", '; prompts\n( yes "Well, one." )\n( no "Two." )\n'),
        ("a.txt", "# prompts\na1: Well, one.\na2: Two.\n"),
        ("a.txt", "1. Well, one.\n\n2. Two.\n"),
        ("a.txt", "007\tWell, one.\n009\tTwo.\n"),
        ("metadata.csv", "LJ001-0001|Well, 1.|Well, one.\nLJ001-0002|Two.|Two.\n"),
        ("a.csv", 'id,text,notes\na1,"Well, one.",slowly\na2,Two.,\n'),
    ],
)
def test_a_recording_script_gives_only_its_sentences(tmp_path, name, text):
    assert read_sentences(saved(tmp_path, text, name)) == ["Well, one.", "Two."]


@pytest.mark.parametrize(
    "text",
    [
        "2019: a good year\n2020: a bad one",
        "1:30 is early\n2:30 is late",
        "B12, they say, helps.\nB6, too.",
        "B12, they say, helps.\t\nB6, too.",
        "#1 in the charts\nMP3 is a format",
        "a1: named\n" * 30 + "but not this one",
    ],
)
def test_prose_keeps_every_word(tmp_path, text):
    assert read_sentences(saved(tmp_path, text)) == [line.strip() for line in text.splitlines()]


def test_kana_is_dropped_only_where_it_is_a_reading(tmp_path):
    assert read_sentences(saved(tmp_path, "a1:山です。,ヤマデス。\na2:川,カワ\n")) == ["山です。", "川"]
    assert read_sentences(saved(tmp_path, "a1:明日は晴れるでしょう,ね\n")) == ["明日は晴れるでしょう,ね"]


@pytest.mark.parametrize(
    "text",
    ["cat: k ae1 t", "cat = k ae1 t", "My own words,\n,\nword,phones\ncat,k ae1 t", "Entry;Reading\ncat;k ae1 t"],
)
def test_lexicon_layouts(tmp_path, text):
    assert entries(saved(tmp_path, text)) == {"cat": "k ae1 t"}


def test_a_first_entry_is_not_taken_for_a_header(tmp_path):
    assert entries(saved(tmp_path, "黄泉,よみ\n橋,はし\n")) == {"黄泉": "よみ", "橋": "はし"}


@pytest.mark.parametrize("name", ["out.csv", "out.txt"])
def test_signs_come_back_from_a_lexicon(tmp_path, name):
    signs = {"#": "hh ae1 sh", "@": "ae1 t", "-ing": "ih0 ng"}
    write_lexicon(tmp_path / name, signs)
    assert entries(tmp_path / name) == signs


def test_no_word_of_a_csv_lexicon_is_a_formula(tmp_path):
    write_lexicon(tmp_path / "out.csv", {"=1+1": "t uw1"})
    assert (tmp_path / "out.csv").read_text("utf-8-sig") == "'=1+1,t uw1\n"
