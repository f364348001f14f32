import pytest

from workbench.errors import FileError
from workbench.formats import dictionary_file
from workbench.formats.dictionary_file import read_dictionary


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "words.dict").write_bytes(text.encode(encoding))
    return read_dictionary(tmp_path / "words.dict")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "été\te t e\nété\te t\nou\tu\n",
        "été\t0.2\te t\r\nété\t1\te t e\r\nou\t1.0\tu\r\n",
        "été\t0.99\t0.1\t1.2\t0.9\te t e\nété\t0.5\t0.1\t1.0\t1.0\te t\nou\tu",
        "été 0,2 e t\nété 1 e t e\n\nou 1 u\n",
        ";;; a comment\nété  e t e\nété(2)  e t # clipped\nou  u\n",
        'MNCL\n("été" n (e t e))\n("été" (v) (e t)) ; clipped\n("ou" nil (u))\n',
        '(lex.select "x")\n(lex.add.entry\n \'("été" n (e t e)))\n(lex.add.entry \'("été" n (e t)))("ou" nil (u))',
    ],
)
def test_every_layout_reads_alike(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == {"été": ["e t e", "e t"], "ou": ["u"]}


def test_festival_syllables_keep_their_stress(tmp_path):
    assert read(tmp_path, '("ago" nil (((ax) 0) ((g ow) 1)))') == {"ago": ["§0 ax §1 g ow"]}


def test_sampa_digits_are_phones_and_not_probabilities(tmp_path):
    assert read(tmp_path, "eux 2\noeuf 9 f\nun 1 n\nbas b a\npas p a")["un"] == ["1 n"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a a\n\nb\n", "line 3: 'b' has no phones"),
        ("a\t0.5\n", "line 1: 'a' has no phones"),
        ('("a" n (a))\n("b" n (b)\n("c" n (c))', "line 2: not a Festival entry"),
        ('MNCL\n("ab" n (2))', "line 2: the entry for 'ab' holds neither"),
        ("a,a b\nb,b a\n", "line 1: part the columns with tabs"),
        ("a\t0.5\ta b\nb\t1.0E+00\tb a\nc\tn/a\tk a\n", "line 3: 'n/a' is not a probability"),
        (";;; nothing\n", "no words"),
        ("a" + " a" * 400, "line 1: a word may have at most"),
    ],
)
def test_errors_name_the_line(tmp_path, text, cause):
    with pytest.raises(FileError, match=cause):
        read(tmp_path, text)


@pytest.mark.parametrize("line", ["{} a\n", "{}\ta\n", '("{}" nil (a))\n'])
def test_the_limit_counts_words_and_not_variants(tmp_path, monkeypatch, line):
    monkeypatch.setattr(dictionary_file, "MAX_WORDS", 3)
    assert len(read(tmp_path, "".join(map(line.format, "aabbcc")))) == 3
    with pytest.raises(FileError, match="4 words; the limit is 3"):
        read(tmp_path, "".join(map(line.format, "abcd")))
