"""Follows words by their numbers when a text is edited, or comes to be read as other words."""

from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

from workbench.speech.reading import Pronunciation

_IN_DOUBT = (
    "an earlier version stored this recording's own pronunciations, and may have read its text as other words, "
    "so check that they are on the right ones"
)


def word_moves(before: Sequence[str], now: Sequence[str]) -> dict[int, int]:
    """Returns the present number of each word that remains, by its number before."""
    blocks = SequenceMatcher(None, before, now, autojunk=False).get_matching_blocks()
    return {old + step: new + step for old, new, size in blocks for step in range(size)}


def renumbered_pronunciations(
    own: Mapping[int, Pronunciation], before: Sequence[str] | None, now: Sequence[str]
) -> tuple[dict[int, Pronunciation], str]:
    """Returns a recording's own pronunciations by the present numbers of their words, and any notice for the user.

    `before` has the words that they were set for, or is None if those are unknown. One whose word is gone is left out.
    """
    if before is None:
        return dict(own), _IN_DOUBT
    moved = word_moves(before, now)
    lost = ", ".join(f"“{before[at]}”" if at < len(before) else f"word {at + 1}" for at in sorted(own.keys() - moved))
    notice = f"the transcript is now read without {lost}, so the pronunciation that was set there is ignored"
    return {moved[at]: said for at, said in own.items() if at in moved}, notice if lost else ""
