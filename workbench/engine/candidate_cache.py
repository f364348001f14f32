"""Keeps the candidates of the sentences on screen, so that a change of weights repeats only the search."""

from collections.abc import Iterator, Sequence

from workbench.engine.pipeline import NothingToSay, Request, speak
from workbench.engine.preset import Preset
from workbench.engine.search.candidates import Pool
from workbench.engine.voice import Voice
from workbench.engine.waveform.synthesis import Synthesis
from workbench.progress import Progress, silent


class CandidateCache:
    """Remembers the candidates of the last call's sentences, and of no others."""

    def __init__(self) -> None:
        self._pools: dict[object, tuple[Request, Pool]] = {}

    def speak(
        self, voice: Voice, requests: Sequence[Request], preset: Preset, progress: Progress = silent
    ) -> Iterator[Synthesis | NothingToSay]:
        """Yields the speech for each request, or the error for one that has nothing to say."""
        earlier, self._pools = self._pools, {}
        for request in requests:
            key = (voice, request.text, preset.units, preset.prosody)
            known, pool = earlier.get(key, (None, None))
            try:
                synthesis = speak(voice, request, preset, progress, pool if request == known else None)
            except NothingToSay as nothing:
                yield nothing
                continue
            self._pools[key] = request, synthesis.pool
            yield synthesis
