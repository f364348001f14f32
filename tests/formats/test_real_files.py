"""Files that other programs wrote."""

import pytest

from tests.material import shared
from workbench.errors import FileError
from workbench.formats.labels import read_labels, read_phone_labels
from workbench.formats.marks import holds_marks, read_marks


def phone_labels(name):
    return read_phone_labels(shared("formats", name))


def test_every_file_reads_or_says_why_not():
    paths = [path for path in shared("formats").glob("*/*") if path.parent.name != "LICENSES"]
    assert paths
    for path in paths:
        if path.name == "mono.mlf":
            with pytest.raises(FileError, match="holds no labels"):
                read_labels(path)
        elif holds_marks(path):
            assert len(read_marks(path)) == (391 if path.suffix == ".pm" else 101)
        else:
            file = read_labels(path)
            last_s = max(item.end_s for tier in file.tiers for item in tier.intervals)
            assert 0.3 < last_s < 30 or not file.is_timed, path


def test_states_give_the_same_as_phones():
    labels = phone_labels("hts_full/arctic_a0009_state.lab")
    assert labels == phone_labels("hts_full/arctic_a0009_phone.lab")
    assert [len(word.pronunciations[0]) for word in labels.words] == [1, 1, 2, 1, 1, 2, 2, 1, 2]


def test_open_jtalk_accents():
    words = phone_labels("hts_full/jsut_BASIC5000_0001.lab").words
    pitches = ["".join(str(mora.stress) for mora in word.pronunciations[0]) for word in words]
    assert pitches == ["022", "0100000", "022222", "0100", "010"]


@pytest.mark.parametrize(
    ("name", "phone_count", "word_count"),
    [
        ("mlf/an4_excerpt.mlf", 9, 3),
        ("textgrid/ipa.TextGrid", 9, 5),
        ("textgrid/bobby_words_with_newlines.TextGrid", 0, 4),
        ("xlabel/kdt_001.Word", 0, 10),
        ("xlabel/msajc003.lab", 35, 0),
    ],
)
def test_phones_and_words_are_told_apart(name, phone_count, word_count):
    labels = phone_labels(name)
    assert (len(labels.phones), len(labels.text.split())) == (phone_count, word_count)
