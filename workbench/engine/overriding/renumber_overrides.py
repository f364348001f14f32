"""Keeps a sentence's overrides on their words when its text comes to be read as other words.

Overrides name words by number. An entry in the lexicon, or a better front end, can change how many words a text has.
"""

from collections.abc import Sequence
from dataclasses import replace

from workbench.engine.overrides import Overrides
from workbench.engine.voice import Voice
from workbench.speech.reading import Word
from workbench.speech.transcription import NO_WORD
from workbench.text.renumbering import word_moves

_IN_DOUBT = (
    "An earlier version stored this sentence's pins, pronunciations or prosody, and may have read it as other words. "
    "Check that they are on the right ones; changing any of them confirms their places."
)


def on_present_words(
    voice: Voice, text: str, overrides: Overrides, words: Sequence[Word]
) -> tuple[Overrides, tuple[str, ...]]:
    """Returns overrides numbered by `words`, which the text is read as now, and a notice if some have lost their word.

    Those are left out. The result notes the present words, so it can be changed and stored.
    """
    now = tuple(word.text for word in words)
    numbered = {pin.word for pin in overrides.pins} | {*overrides.pronunciations} | {at for at, _ in overrides.shapes}
    if not (now and numbered):
        return replace(overrides, words=now), ()
    before = overrides.words or voice.language.first_release_words(text, now, voice.lexicon)
    if before is None:
        return replace(overrides, words=now), (_IN_DOUBT,)
    if before == now:
        return replace(overrides, words=now), ()
    # `NO_WORD` stands for the pause that opens a sentence.
    moved = {NO_WORD: NO_WORD} | word_moves(before, now)
    renumbered = Overrides(
        tuple(replace(pin, word=moved[pin.word]) for pin in overrides.pins if pin.word in moved),
        overrides.bans,
        {moved[at]: said for at, said in overrides.pronunciations.items() if at in moved},
        {(moved[at], phone): shape for (at, phone), shape in overrides.shapes.items() if at in moved},
        now,
    )
    lost = ", ".join(f"“{before[at]}”" for at in sorted(numbered - moved.keys()) if 0 <= at < len(before))
    notice = f"The sentence is now read without {lost}, so the pins, pronunciation or prosody set there are ignored."
    return renumbered, (notice,) if lost else ()
