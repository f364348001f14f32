"""Speaks the same sentences again and again, repeating only the stages that a change reaches."""

from collections.abc import Iterator, Sequence

from workbench.engine.pipeline import NothingToSay, Request, choose, find_candidates, make_plan
from workbench.engine.pool import Pool
from workbench.engine.preset import Preset
from workbench.engine.synthesis import Synthesis, render
from workbench.engine.voice import Voice
from workbench.progress import Progress, silent


class Rehearsal:
    def __init__(self) -> None:
        self._pools: dict[object, tuple[Request, Pool]] = {}

    def speak(
        self, voice: Voice, requests: Sequence[Request], preset: Preset, progress: Progress = silent
    ) -> Iterator[Synthesis | NothingToSay]:
        earlier, self._pools = self._pools, {}
        for request in requests:
            key = (voice, request.text, preset.units, preset.prosody)
            known, pool = earlier.get(key, (None, None))
            try:
                if pool is None or request != known:
                    pool = find_candidates(voice, make_plan(voice, request, preset), request, preset, progress)
            except NothingToSay as nothing:
                yield nothing
                continue
            self._pools[key] = request, pool
            yield render(choose(pool, request, preset, progress))
