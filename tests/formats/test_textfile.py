import errno
import os

import pytest

from tests.formats.samples import saved
from workbench.errors import FileError
from workbench.formats.textfile import read_bytes, read_text, replacing, write_text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((text, "cp1252") for text in ("café naïve", "the 1990’s", "«à» ¿Él? ação", "þú ert góður maður")),
        *((text, "cp932") for text in ("世界の水", "世界", "a1 東京都\n")),
        *(("世界の水", "euc_jp"), ("a1 こんにちは世界", "utf-16-le"), ("Hi", "utf-16-be")),
    ],
)
def test_code_pages_are_told_apart(tmp_path, text, encoding):
    assert read_text(saved(tmp_path, text.encode(encoding))) == text


def test_a_stray_byte_does_not_spoil_utf8(tmp_path):
    assert read_text(saved(tmp_path, "naïve façade, ".encode() + b"caf\xe9")) == "naïve façade, café"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("가나다", "cp949"),
        ("你好", "gbk"),
        ("你好", "big5"),
        ("мама", "cp1251"),
        ("a1 она", "cp1251"),
        ("世界", "euc_jp"),
    ],
)
def test_a_code_page_in_doubt_is_refused(tmp_path, text, encoding):
    with pytest.raises(FileError, match="save it as UTF-8"):
        read_text(saved(tmp_path, text.encode(encoding)))


@pytest.mark.parametrize("data", [b"Hello there.\n\0", b"Hello\0 there.\n", b"\0Hello there.\n"])
def test_a_stray_nul_does_not_make_utf16(tmp_path, data):
    with pytest.raises(FileError, match="NUL"):
        read_text(saved(tmp_path, data))


def test_a_file_past_the_limit_is_refused(tmp_path):
    with pytest.raises(FileError, match="limit of 1 MB"):
        read_bytes(saved(tmp_path, bytes(2**20 + 1)), 2**20)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = saved(tmp_path, "old")
    with pytest.raises(FileError, match="no space"), replacing(path) as file:
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_a_folder_is_no_place_for_a_file(tmp_path):
    with pytest.raises(FileError, match="is a directory"):
        write_text(tmp_path, "text")


def test_the_longest_name_can_be_written(tmp_path):
    write_text(tmp_path / ("a" * 255), "text")
    assert read_text(tmp_path / ("a" * 255)) == "text"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_text(pipe, "text")
    assert (os.read(reader, 10), pipe.is_fifo()) == (b"text", True)
    os.close(reader)
