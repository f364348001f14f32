import pytest

from tests.formats.samples import saved
from workbench.errors import FileError
from workbench.formats.textfile import read_bytes, read_text, write_text


@pytest.mark.parametrize(("text", "encoding"), [("café naïve", "cp1252"), ("世界", "euc_jp"), ("世界の水", "cp932")])
def test_code_pages_are_told_apart(tmp_path, text, encoding):
    assert read_text(saved(tmp_path, text.encode(encoding))) == text


def test_a_stray_byte_does_not_spoil_utf8(tmp_path):
    assert read_text(saved(tmp_path, "naïve façade, ".encode() + b"caf\xe9")) == "naïve façade, café"


def test_korean_is_not_taken_for_japanese(tmp_path):
    with pytest.raises(FileError, match="UTF-8"):
        read_text(saved(tmp_path, ("가나다 " * 12).encode("cp949")))


def test_a_file_past_the_limit_is_refused(tmp_path):
    with pytest.raises(FileError, match="limit of 1 MB"):
        read_bytes(saved(tmp_path, bytes(2**20 + 1)), 2**20)


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    (tmp_path / "folder").mkdir()
    with pytest.raises(FileError):
        write_text(tmp_path / "folder", "text")
    assert [path.name for path in tmp_path.iterdir()] == ["folder"]
