import pytest

from tests.formats.samples import saved
from workbench.formats.sentences import read_numbered_sentences


@pytest.mark.parametrize(
    ("name", "text", "lines"),
    [
        ("a.csv", "```csv\nid,text\na1,One here.\na2,Two there.\n```\n", [3, 4]),
        ("a.txt", "```\nOne here.\nTwo there.\n```\n", [2, 3]),
        ("a.csv", "id,text\na1,One here.\na2,\na3,Two there.\n", [2, 4]),
        ("a.txt", "a1|One here.\na2|\na3|Two there.\n", [1, 3]),
    ],
)
def test_fences_and_rows_without_text_are_passed_over(tmp_path, name, text, lines):
    found = read_numbered_sentences(saved(tmp_path, text, name))
    assert found == list(zip(lines, ["One here.", "Two there."], strict=True))
