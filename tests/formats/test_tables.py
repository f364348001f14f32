import csv
import random

import pytest

from workbench.errors import FileError
from workbench.formats import tables
from workbench.formats.tables import read_table, write_table


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    return read_table(tmp_path / "t.csv")


def cells(table):
    return [row.cells for row in table.rows]


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("above", ["", "sep=,\r\n", "Ratings,,\r\n,,\r\n", "Ratings\r\nMay,2024\r\n\r\n"])
def test_spreadsheet_forms(tmp_path, separator, encoding, above):
    text = above + "who,what,score\r\n René , a ,4,,\r\n\r\nbo,b,5\r\n,,\r\n"
    table = read(tmp_path, text.replace(",", separator), encoding)
    assert cells(table) == [("who", "what", "score"), ("René", "a", "4"), ("bo", "b", "5")]
    assert [row.line - above.count("\n") for row in table.rows] == [1, 2, 4]


def test_merged_cells_above_the_header(tmp_path):
    table = read(tmp_path, "Trial,,Result\nwho,what,score\nbo,b,5\n")
    assert cells(table) == [("who", "what", "score"), ("bo", "b", "5")]


def test_decimal_commas_do_not_split(tmp_path):
    assert cells(read(tmp_path, "a;3,5\nb;4,0\n")) == [("a", "3,5"), ("b", "4,0")]


def test_quoted_newlines_and_short_rows(tmp_path):
    table = read(tmp_path, 'id,text\na, "one,\n""two"""\nb\n')
    assert cells(table) == [("id", "text"), ("a", 'one,\n"two"'), ("b",)]
    assert (table.rows[2].line, table.rows[2].cell(1)) == (4, "")


@pytest.mark.parametrize("separator", "\t|")
def test_a_stray_quote_swallows_no_rows(tmp_path, separator):
    table = read(tmp_path, f'a{separator}"Go on\nb{separator}and stop"\n')
    assert cells(table) == [("a", '"Go on'), ("b", 'and stop"')]


def test_formulas_stay_text_and_numbers_stay_numbers(tmp_path):
    path = tmp_path / "t.csv"
    write_table(path, [["=1+1", "+x", "-x", "@x", "\tx", "'=x", "'tis", -2.5, "-3", None, "声"]])
    with path.open(encoding="utf-8-sig", newline="") as file:
        assert next(csv.reader(file)) == ["'=1+1", "'+x", "'-x", "'@x", "'\tx", "''=x", "'tis", "-2.5", "-3", "", "声"]
    assert cells(read_table(path)) == [("=1+1", "+x", "-x", "@x", "x", "'=x", "'tis", "-2.5", "-3", "", "声")]


def test_whatever_is_written_reads_back(tmp_path):
    chance = random.Random(1)
    for _ in range(200):
        width = chance.randint(1, 4)
        rows = [
            tuple("".join(chance.choices("a1,;|\t\"'=-\n é", k=5)).strip() or "x" for _ in range(width))
            for _ in range(chance.randint(1, 5))
        ]
        write_table(tmp_path / "t.csv", rows)
        assert cells(read_table(tmp_path / "t.csv")) == rows


def test_noise_reads_as_rows_in_order_or_is_refused(tmp_path):
    chance = random.Random(2)
    pieces = [b"a", b",", b";", b"\t", b"|", b'"', b"\n", b"\r", b"sep=", b" ", b"]", b"\\"] * 5 + [b"\0", b"\xff"]
    for _ in range(500):
        (tmp_path / "t.csv").write_bytes(b"".join(chance.choices(pieces, k=chance.randint(0, 40))))
        try:
            lines = [row.line for row in read_table(tmp_path / "t.csv").rows]
        except FileError as error:
            assert "\n" not in str(error)
        else:
            assert lines == sorted(set(lines))


def test_too_many_columns(tmp_path):
    with pytest.raises(FileError, match="line 2 has more than"):
        read(tmp_path, "a,b\n" + "," * tables.MAX_COLUMNS)
