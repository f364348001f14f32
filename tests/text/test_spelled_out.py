import pytest

from workbench.text.languages.english import ENGLISH
from workbench.text.spelled_out import spelled_out


@pytest.mark.parametrize(
    ("text", "spoken"),
    [
        ("Dr. Lee paid $5, then left.", "doctor Lee paid five dollars, then left."),
        ("“A well-known café,” she didn’t say.", "“A well-known café,” she didn’t say."),
        ("Press 1, 2 or (3).", "Press one, two or (three)."),
        ("It rose 10% & fell to 4.", "It rose ten percent and fell to four."),
    ],
)
def test_only_what_is_not_written_as_it_is_said_changes(text, spoken):
    assert spelled_out(text, ENGLISH.read_transcript(text, "", ENGLISH.starting_phoneset([text]), {})) == spoken
