"""Text of any length, spoken a sentence at a time in constant memory."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from workbench.engine.pipeline import NothingToSay, Request, speak
from workbench.engine.preset import Preset
from workbench.engine.synthesis import Synthesis
from workbench.engine.voice import Voice
from workbench.progress import Progress, silent
from workbench.text.languages import split_sentences


def narrate(
    voice: Voice, request: Request, preset: Preset, notify: Callable[[str], None], progress: Progress = silent
) -> Iterator[Synthesis]:
    """`notify` hears of all that was left out or replaced. Raises `NothingToSay` if no sentence can be spoken."""
    if request.like is not None or request.is_phones:
        texts = iter([request.text])
    else:
        texts = split_sentences(request.text, voice.language)
    unspoken: list[NothingToSay] = []
    has_spoken = False
    for text in texts:
        try:
            synthesis = speak(voice, replace(request, text=text), preset, progress)
        except NothingToSay as error:
            unspoken.append(error)
            continue
        has_spoken = True
        for notice in synthesis.notices:
            notify(notice)
        yield synthesis
    if not has_spoken:
        raise unspoken[0] if unspoken else NothingToSay(())
    for sentence in unspoken:
        if sentence.notice:
            notify(sentence.notice)
