import pytest

from workbench.engine.overrides import Ban, Overrides, Pin, Shape
from workbench.engine.overriding.carry_overrides import carry_overrides
from workbench.speech.reading import Syllable, Word
from workbench.speech.transcription import NO_WORD, PAUSE, Token, Transcription, transcribe

BAN, HIGH = Ban("take", 0, 9, "a_L"), Shape(semitones=3)


def spelled(letters):
    return (Syllable(tuple(letters), 1),)


def read(text, overrides):
    """Each letter is a phone."""
    words = [
        Word(word, (overrides.pronunciations.get(at, spelled(word.lower())),))
        for at, word in enumerate(text.strip(".").split())
    ]
    return transcribe(words) if words else None


def pin(word, phone=0):
    return Pin(word, phone, 0.25, "take", 5, False, "b_L")


def pinned(*words):
    return Overrides(tuple(map(pin, words)))


def test_every_kind_follows_its_word_and_the_rest_is_named():
    old, new = "Seven small boats were waiting.", "All seven large boats were waiting."
    said = {1: spelled("smol"), 2: spelled("bots")}
    had = Overrides((pin(1), pin(2, 3)), (BAN,), said, {(1, 0): HIGH, (4, 7): HIGH})
    carried = carry_overrides([old], [new], {old: had}, read)
    assert carried.overrides == {new: Overrides((pin(3, 3),), (BAN,), {3: spelled("bots")}, {(5, 7): HIGH})}
    assert carried.notices == [
        "Could not follow the edit: the pin of b_L in “small”; the pronunciation of “small”; the prosody of “small”."
    ]


@pytest.mark.parametrize(
    ("old", "had", "new", "expected"),
    [
        (["Hello world."], [[0]], ["Hello everybody."], [[0]]),
        (["The line is busy."], [[0, 2]], ["The cat is black."], [[]]),
        (["Go."], [[0]], ["We must go home now."], [[]]),
        (["Yes we can go."], [[0, 2]], ["Yes.", "We can go."], [[0], [1]]),
        (["It rains.", "We stay in."], [[1], [1]], ["It rains so we stay in."], [[1, 4]]),
        (["Today we sail north."], [[0, 2]], ["We sail north today."], [[3, 1]]),
        (["Press one now.", "Press two now."], [[], [2]], ["Please press one now.", "Do press two now."], [[], [3]]),
        (["Press one now.", "Press two now."], [[2], []], ["Press two now."], [[]]),
        (["Press one now."], [[2]], ["Press one now.", "Press two now."], [[], []]),
        (["Press one now."], [[2]], ["."], [[]]),
    ],
    ids=["short", "unrelated", "chance", "split", "joined", "moved", "alike", "deleted", "added", "unspeakable"],
)
def test_pins_follow_edits_of_a_paragraph(old, had, new, expected):
    stored = {text: pinned(*words) for text, words in zip(old, had, strict=True) if words}
    carried = carry_overrides(old, new, stored, read)
    assert carried.overrides == {text: pinned(*words) for text, words in zip(new, expected, strict=True) if words}
    assert not carried.notices


def test_a_sentence_keeps_its_own_overrides_and_says_so_if_they_lack_any():
    old, new = "We sail north.", "We sail south."
    same = carry_overrides([old], [new], {old: pinned(1), new: pinned(1, 2)}, read)
    other = carry_overrides([old], [new], {old: pinned(1), new: pinned(2)}, read)
    assert (same.overrides, same.notices, other.overrides) == ({}, [], {})
    assert "of its own" in other.notices[0]


def test_in_a_line_of_phones_pins_follow_phones():
    def read_phones(text, overrides):
        return Transcription((PAUSE, *map(Token, text.split()), PAUSE))

    stored = {"h e l o": Overrides((pin(NO_WORD, 3),))}
    carried = carry_overrides([*stored], ["o h e l o"], stored, read_phones)
    assert carried.overrides == {"o h e l o": Overrides((pin(NO_WORD, 4),))}
    assert not carry_overrides([*stored], ["b e l t"], stored, read_phones).overrides
