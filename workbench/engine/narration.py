"""Speaks plain text or SSML piece by piece, for the Python API and for the programs that serve a voice."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats
from workbench.engine.pipeline import Remainder, Request, speak_sentences
from workbench.engine.preset import Preset
from workbench.engine.timing import MarkTime, WordTime, times_of
from workbench.engine.voice import Voice
from workbench.engine.waveform.volume import amplified
from workbench.errors import WorkbenchError
from workbench.progress import Progress, silent

SPEEDS, PITCHES, VOLUMES = (0.25, 6.0), (0.5, 2.0), (0.0, 4.0)
"""The least and the most of each factor."""


@dataclass(frozen=True, eq=False)
class Piece:
    """The sound of one sentence. Its times count from its own first sample."""

    samples: Floats
    rate: int
    words: tuple[WordTime, ...] = ()
    marks: tuple[MarkTime, ...] = ()
    notices: tuple[str, ...] = ()


def pieces(
    voice: Voice,
    text: str,
    preset: Preset,
    *,
    speed: float = 1.0,
    pitch: float = 1.0,
    volume: float = 1.0,
    is_phones: bool = False,
    progress: Progress = silent,
) -> Iterator[Piece]:
    """Yields the sound of plain text or SSML a sentence at a time. Each is made only when it is asked for.

    `speed`, `pitch` and `volume` are factors, on top of the preset and the markup. The last piece has no samples if it
    only brings notices or marks. Bad SSML raises `WorkbenchError` before the first piece, and a text without a word
    that can be spoken raises `NothingToSay`.
    """
    factors = (("speed", speed, SPEEDS), ("pitch", pitch, PITCHES), ("volume", volume, VOLUMES))
    for name, factor, (least, most) in factors:
        if not least <= factor <= most:
            raise WorkbenchError(f"the {name} must be from {least:g} to {most:g}, not {factor:g}")
    if (speed, pitch) != (1, 1):
        render = replace(preset.render, speed=preset.render.speed * speed, pitch=preset.render.pitch * pitch)
        preset = replace(preset, render=render)
    for spoken in speak_sentences(voice, Request(text, is_phones), preset, progress):
        if isinstance(spoken, Remainder):
            marks = tuple(MarkTime(name, 0.0) for name in spoken.marks)
            yield Piece(np.zeros(0, np.float32), voice.rate, (), marks, spoken.notices)
            continue
        samples, limited = (spoken.samples, ()) if volume == 1 else amplified(spoken.samples, voice.rate, volume)
        yield Piece(samples, voice.rate, *times_of(spoken), (*spoken.notices, *limited))
