import pytest

from workbench.errors import FileError
from workbench.formats.cues import read_cues

ELAN = """<?xml version="1.0" encoding="UTF-8"?>
<ANNOTATION_DOCUMENT><HEADER><MEDIA_DESCRIPTOR MIME_TYPE="audio/x-wav" TIME_ORIGIN="500"/></HEADER>
<TIME_ORDER><TIME_SLOT TIME_SLOT_ID="t1" TIME_VALUE="1000"/><TIME_SLOT TIME_SLOT_ID="t2" TIME_VALUE="3000"/>
<TIME_SLOT TIME_SLOT_ID="t3"/></TIME_ORDER>
<TIER TIER_ID="ref@Ana">
<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a1" TIME_SLOT_REF1="t1" TIME_SLOT_REF2="t2">
<ANNOTATION_VALUE>001</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>
<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a2" TIME_SLOT_REF1="t2" TIME_SLOT_REF2="t3"/></ANNOTATION></TIER>
<TIER TIER_ID="tx@Ana"><ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a3" ANNOTATION_REF="a1">
<ANNOTATION_VALUE>Café &amp; tea</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION></TIER></ANNOTATION_DOCUMENT>"""


def read(folder, name, text, encoding="utf-8"):
    (folder / name).write_text(text, encoding=encoding)
    file = read_cues(folder / name)
    return {
        tier.name: [(cue.start_s, cue.end_s, cue.label) for cue in tier.intervals] for tier in file.tiers
    }, file.notes


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_srt_loses_its_numbers_and_markup_and_notes_a_bad_cue(tmp_path, encoding):
    text = (
        "1\r\n00:00:01,000 --> 00:00:02,5 X1:4\r\n{\\an8}<i>Café</i>\r\nnumber\r\n\r\n"
        "2\r\n00:00:0x,000 --> 00:00:04,000\r\nLost\r\n\r\n3\r\n1:00:04.000 --> 1:00:05.000\r\n1984\r\n"
    )
    tiers, (note,) = read(tmp_path, "a.srt", text, encoding)
    assert tiers == {"": [(1, 2.5, "Café number"), (3604, 3605, "1984")]}
    assert note.startswith("line 7 ")


def test_webvtt_gives_a_tier_for_each_voice(tmp_path):
    text = (
        "WEBVTT\n\nSTYLE\n::cue { color: red }\n\nfirst\n00:01.000 --> 00:02.000 align:start\n"
        "<v.loud Ana Lee>Tea &amp; <c.x>cake</c></v>\n\nNOTE not said\n\n"
        "00:03.000 --> 00:04.000\n<v Bo><ruby>山<rt>やま</rt></ruby>\n"
    )
    assert read(tmp_path, "a.vtt", text)[0] == {"Ana Lee": [(1, 2, "Tea & cake")], "Bo": [(3, 4, "山")]}


def test_rolling_captions_give_each_word_once(tmp_path):
    text = (
        "WEBVTT\n\n00:00.000 --> 00:02.000\n \none<00:00:01.000><c> two</c>\n\n00:02.000 --> 00:02.010\none two\n \n\n"
        "00:02.010 --> 00:04.000\none two\nthree<00:00:03.000><c> four</c>\n\n"
        "00:04.000 --> 00:05.000\nthree four\nfive\n"
    )
    assert read(tmp_path, "a.vtt", text)[0] == {"": [(0, 2.01, "one two"), (2.01, 4, "three four"), (4, 5, "five")]}


def test_names_and_dashes_tell_of_other_speakers(tmp_path):
    lines = ["ANA: Hello.", "Listen: it rains.", "BO: Yes.", "- Why?\n- Because."]
    text = "".join(f"{at}\n00:00:0{at},000 --> 00:00:0{at},900\n{line}\n\n" for at, line in enumerate(lines, 1))
    tiers = read(tmp_path, "a.srt", text)[0]
    assert [label for *_, label in tiers["ANA"]] == ["Hello.", "Listen: it rains."]
    assert tiers["BO"] == [(3, 3.9, "Yes."), *tiers["second voice"]]


def test_elan_annotations_take_the_times_of_those_they_refer_to(tmp_path):
    tiers, (note,) = read(tmp_path, "a.eaf", ELAN)
    assert tiers["tx@Ana"] == [(1.5, 3.5, "Café & tea")]
    assert "1 annotation without times" in note


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.eaf", ELAN.replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "document type"),
        ("a.eaf", ELAN[:-30], "damaged XML"),
        ("a.eaf", ELAN.replace('"3000"', '"soon"'), "not a time"),
        ("a.eaf", "<html/>", "not an ELAN"),
        ("a.srt", "Just words.", "holds no subtitles"),
    ],
    ids=["doctype", "cut short", "bad time", "other XML", "plain text"],
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, name, text, cause):
    with pytest.raises(FileError, match=f"{name}.*{cause}"):
        read(tmp_path, name, text)


def test_a_reference_to_no_character_stays_text(tmp_path):
    text = f"&#{'9' * 5000};"
    assert read(tmp_path, "a.srt", f"1\n00:00:01,000 --> 00:00:02,000\n{text} &#233;\n")[0] == {
        "": [(1, 2, f"{text} é")]
    }
