"""Keeps the candidates of the sentences on screen, so that a change of weights repeats only the search.

A change of smoothing or rendering does not repeat even that.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from workbench.engine.pipeline import NothingToSay, Request, speak
from workbench.engine.preset import Preset
from workbench.engine.search.lattice import Lattice
from workbench.engine.voice import Voice
from workbench.engine.waveform.render import render
from workbench.engine.waveform.synthesis import Synthesis
from workbench.progress import Progress, silent


class CandidateCache:
    """Remembers the candidates of the last call's sentences, and of no others."""

    def __init__(self) -> None:
        self._lattices: dict[object, tuple[Request, Lattice]] = {}

    def speak(
        self, voice: Voice, requests: Sequence[Request], preset: Preset, progress: Progress = silent
    ) -> Iterator[Synthesis | NothingToSay]:
        """Yields the speech for each request, or the error for one that has nothing to say."""
        earlier, self._lattices = self._lattices, {}
        for request in requests:
            key = (voice, request.text, request.sentence, preset.units, preset.prosody)
            known, lattice = earlier.get(key, (None, None))
            try:
                if lattice is None or request != known:
                    synthesis = speak(voice, request, preset, progress)
                elif _searches_alike(preset, lattice.preset):
                    synthesis = render(replace(lattice, preset=preset, path=replace(lattice.path, preset=preset)))
                else:
                    synthesis = speak(voice, request, preset, progress, lattice.pool)
            except NothingToSay as nothing:
                yield nothing
                continue
            self._lattices[key] = request, synthesis.lattice
            yield synthesis


def _searches_alike(new: Preset, old: Preset) -> bool:
    """Says whether two presets differ only in what follows the search, and read the same parts of the voice."""
    return new.needs == old.needs and replace(new, smoothing=old.smoothing, render=old.render) == old
