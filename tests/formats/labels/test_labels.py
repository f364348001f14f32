import pytest

from tests.formats.samples import FAULTY, PHONES, ROWS, WORDS, rows, saved, short_grid, tier
from workbench.errors import FileError
from workbench.formats.labels import (
    LABEL_FORMATS,
    NotLabels,
    read_labels,
    read_master_labels,
    read_phone_labels,
    write_labels,
)
from workbench.speech.reading import Break, Syllable


def in_unit(per_second):
    return "".join(f"{round(a * per_second)} {round(b * per_second)} {label}\n" for a, b, label in ROWS)


@pytest.mark.parametrize("format_name", LABEL_FORMATS)
def test_every_format_is_told_without_its_suffix(tmp_path, format_name):
    write_labels(tmp_path / "file", [WORDS, PHONES], format_name, 16000)
    labels = read_phone_labels(tmp_path / "file")
    assert rows(labels.phones) == ROWS
    assert labels.text == ("moon" if format_name.startswith(("textgrid", "mlf")) else "")


@pytest.mark.parametrize("per_second", [1000, 16000, 10_000_000])
def test_the_unit_is_told_by_the_lengths(tmp_path, per_second):
    assert rows(read_phone_labels(saved(tmp_path, in_unit(per_second))).phones) == ROWS


@pytest.mark.parametrize(("per_second", "rate"), [(48000, 48000), (16000, 44100), (1000, 8000), (10_000_000, 48000)])
def test_the_recording_settles_the_unit(tmp_path, per_second, rate):
    labels = read_phone_labels(saved(tmp_path, in_unit(per_second)), 0.75, rate)
    assert rows(labels.phones) == ROWS
    assert not labels.notes


def test_an_assumed_rate_is_noted(tmp_path):
    assert "16000 Hz" in read_phone_labels(saved(tmp_path, in_unit(16000))).notes[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp932", "euc_jp"])
def test_encodings_line_ends_and_decimal_commas(tmp_path, encoding):
    text = "start\tend\tlabel\r\n0,0\t0,5\tこんにちは\r\n\r\n0,5\t1,25\t世界\r\n"
    file = read_labels(saved(tmp_path, text.encode(encoding)))
    assert rows(file.tiers[0].intervals) == [(0, 0.5, "こんにちは"), (0.5, 1.25, "世界")]


@pytest.mark.parametrize(
    "text", ["0,0;0,5;a\n0,5;1;b", 'from,to,label\n0,0.5,a\n0.5,1,"b"', '"0"\t"0.5"\t"a"\n"0.5"\t"1"\t"b"']
)
def test_rows_saved_by_a_spreadsheet(tmp_path, text):
    assert rows(read_phone_labels(saved(tmp_path, text)).phones) == [(0, 0.5, "a"), (0.5, 1, "b")]


def test_faulty_intervals_are_read_as_they_are(tmp_path):
    assert rows(read_phone_labels(saved(tmp_path, FAULTY)).phones)[1:4] == [
        (0.4, 0.3, "b"),
        (0.35, 0.6, "c"),
        (0.6, 0.6, "d"),
    ]


def test_a_miscounted_textgrid_with_awkward_labels(tmp_path):
    grid = short_grid('0 1 <exists> 1 "IntervalTier" "phones" 0 1 1', '0 0,5 "say ""1""\n[2] !" ! 7', '1 .5 "TextTier"')
    file = read_labels(saved(tmp_path, grid))
    assert rows(file.tiers[0].intervals) == [(0, 0.5, 'say "1"\n[2] !'), (1, 0.5, "TextTier")]
    assert file.notes == ("the tier 'phones' declares 1 labels but holds 2",)


def test_states_merge_into_phones_even_when_a_phone_repeats(tmp_path):
    names = ["a[2]", "a[3]", "a[2]", "a[3]", "a-k+i[2]", "a-k+i[3]"]
    text = "".join(f"{at * 500_000} {(at + 1) * 500_000} {name}\n" for at, name in enumerate(names))
    assert rows(read_phone_labels(saved(tmp_path, text)).phones) == [(0, 0.1, "a"), (0.1, 0.2, "a"), (0.2, 0.3, "k")]


def test_a_hyphen_alone_does_not_make_a_biphone(tmp_path):
    labels = read_phone_labels(saved(tmp_path, "0 1600 h#\n1600 2400 ax-h\n", "a.PHN"))
    assert rows(labels.phones) == [(0, 0.1, "h#"), (0.1, 0.15, "ax-h")]


def test_a_master_label_file_with_levels_scores_and_untimed_entries(tmp_path):
    text = (
        '#!MLF!#\n"*/day/one.rec"\n0 500000 g_s2 -1.5 g+ow -3.0 GO\n500000 900000 g_s3 -1.5\n'
        "900000 2000000 ow_s2 2.0 g-ow+sil 2.0\n.\n"
        '"*/two.lab"\nHELLO\n\\343\\201\\202\n.\n"*/other*.lab" -> "elsewhere"\n'
    )
    labels = read_master_labels(saved(tmp_path, text))
    assert list(labels) == ["day/one", "two"]
    assert rows(labels["day/one"].phones) == [(0, 0.09, "g"), (0.09, 0.2, "ow")]
    assert (labels["day/one"].text, labels["two"].text, labels["two"].phones) == ("GO", "HELLO あ", ())
    with pytest.raises(FileError, match="2 utterances"):
        read_phone_labels(tmp_path / "in.lab")


def test_a_word_tier_and_stress_digits_give_syllables(tmp_path):
    names = ["IH0", "K", "S", "T", "R", "IY1", "M", "sp", "OW1"]
    phones = tier("kim - phones", *((at / 10, (at + 1) / 10, name) for at, name in enumerate(names)))
    words = tier("kim - words", (0, 0.7, "extreme"), (0.7, 0.8, ""), (0.8, 0.9, "oh?"))
    write_labels(tmp_path / "a", [words, phones], "textgrid")
    first, second = read_phone_labels(tmp_path / "a").words
    assert first.pronunciations == ((Syllable(("IH0", "K"), 0), Syllable(("S", "T", "R", "IY1", "M"), 1)),)
    assert (first.break_after, second.text, second.break_after) == (Break.PHRASE, "oh", Break.QUESTION)


def test_phones_without_stress_digits_leave_the_words_to_the_transcript(tmp_path):
    write_labels(tmp_path / "a", [WORDS, PHONES], "textgrid")
    assert read_phone_labels(tmp_path / "a").words == ()


@pytest.mark.parametrize(
    "content",
    [short_grid('0 2 <exists> 1 "IntervalTier" "kim" 0 2 1 0 2 "Go on, then."'), "0 46797 Go on, then.\n"],
)
def test_a_sentence_gives_only_text(tmp_path, content):
    labels = read_phone_labels(saved(tmp_path, content))
    assert (labels.phones, labels.text) == ((), "Go on, then.")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Hello.",
        "one\ntwo\nthree",
        "1 2 3 4",
        "1,000,000 people",
        "20 30 people came",
        "1999 2000 and on",
        "#\nA note.",
        "水を買う。",
    ],
)
def test_prose_is_not_labels(tmp_path, text):
    with pytest.raises(NotLabels):
        read_phone_labels(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("#N/A\t0.1\ta\n0.1\t0.2\tb\n", "line 1"),
        ("0 0.1 a\n0.1 nan b\n", "line 2: 'nan' is not a time"),
        ("0 0.1 a\n0.1 1e999 b\n", "line 2: '1e999' is not a time"),
        ("0 0.1 a\n0.1 0.2 b\n0.2 1e30 c\n", "limit of 24 hours"),
        ("0 0.1 a\n0.1 0.2 b\n0.2 c\n", "line 3: .* not a start, an end and a label"),
        ("#\n0.1 125 a\ninf 125 b\n", "line 3: 'inf' is not a time"),
        (short_grid('0 1 <exists> 1 "IntervalTier" "a" 0 1 1 0 1'), "cut short"),
        (short_grid('0 1 <exists> 1 "IntervalTier" "a" 0 1 1 0 1 "b'), "closing quote"),
        (short_grid('0 1 <exists> 1 "IntervalTier" "a" 0 1 1 0 --undefined-- "b"'), "not a time"),
        (b"ooBinaryFile\x08TextGrid\0\0", "Save as text file"),
        ('#!MLF!#\n"*.lab" -> "there"\n', "only points to label files"),
        pytest.param("0 1 a\n" * 2_000_001, "limit of 2,000,000 lines", id="too long"),
    ],
)
def test_bad_files_say_why(tmp_path, content, cause):
    with pytest.raises(FileError, match=cause) as caught:
        read_phone_labels(saved(tmp_path, content))
    assert not isinstance(caught.value, NotLabels)
