"""Ways to hear the picked candidate."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from workbench.engine.search.candidates import source_of
from workbench.engine.search.lattice import Path
from workbench.engine.settings import SmoothingSettings
from workbench.engine.waveform.render import render
from workbench.engine.waveform.synthesis import Synthesis
from workbench.ui.lattice.comparison import Excerpt
from workbench.ui.lattice.model import LatticeModel

_IN_RECORDING_S, _IN_SENTENCE_S, _AROUND_JOIN_S = 0.5, 1.0, 0.15
_COMPARED_S, _BETWEEN_S = 0.4, 0.3


def alone(model: LatticeModel) -> None:
    sentence = model.located[0]
    source, voice = source_of(sentence.pool, model.cell.candidate), sentence.voice
    samples = voice.samples_of(voice.numbers[source.utterance], source.start, source.end)
    model.session.playback.play(model, samples, voice.rate, offset_s=model.selection_s[0])


def in_recording(model: LatticeModel) -> None:
    sentence = model.located[0]
    source, voice = source_of(sentence.pool, model.cell.candidate), sentence.voice
    margin = round(_IN_RECORDING_S * voice.rate)
    start = max(source.start - margin, 0)
    samples = voice.samples_of(voice.numbers[source.utterance], start, source.end + margin)
    owner = model.editor if model.editor.name == source.utterance else source
    model.session.playback.play(owner, samples, voice.rate, offset_s=start / voice.rate, turns_pages=False)


def _swapped(model: LatticeModel) -> Path:
    sentence, column = model.located
    return sentence.path.swapped(column, model.cell.candidate)


def in_sentence(model: LatticeModel) -> None:
    """In place of the chosen unit, with all others as they are."""
    _around(model, _swapped(model), _IN_SENTENCE_S, None)


def in_best_path(model: LatticeModel) -> None:
    _around(model, model.why_not.path if model.why_not else _swapped(model), _IN_SENTENCE_S, None)


def its_join(model: LatticeModel) -> None:
    _around(model, _swapped(model), _AROUND_JOIN_S, _AROUND_JOIN_S)


def with_and_without_smoothing(model: LatticeModel) -> None:
    """Plays the stretch around the join as the preset smooths it, and then the same units unsmoothed."""
    lattice, path, unsmoothed = model.located[0].lattice, _swapped(model), SmoothingSettings()
    if lattice.preset.smoothing == unsmoothed:
        model.session.tell("These settings smooth nothing. Smoothing is on the Sound tab of the Weights panel.")
        return
    cut = _cutter(model, _COMPARED_S, _COMPARED_S)

    def play(both: tuple[Excerpt, Excerpt]) -> None:
        first, second = both
        first = replace(first, samples=np.pad(first.samples, (0, round(_BETWEEN_S * first.rate))))
        model.comparison.play([("with smoothing", first), ("without smoothing", second)])

    model.session.jobs.start(
        "Rendering", lambda progress: (cut(render(lattice, path)), cut(render(lattice, path, unsmoothed))), play
    )


def _cutter(model: LatticeModel, before_s: float, after_s: float | None) -> Callable[[Synthesis], Excerpt]:
    """Returns a function that cuts the stretch around the picked unit's start out of a rendering of its sentence."""
    column, passage = model.located[1], model.scene.passage
    shown_s = float(passage.bounds_s[model.cell.column])

    def cut(synthesis: Synthesis) -> Excerpt:
        at_s, rate = float(synthesis.unit_bounds_s[column]), synthesis.rate
        start_s = max(at_s - before_s, 0)
        samples = synthesis.samples[round(start_s * rate) : round((at_s + after_s) * rate) if after_s else None]
        return Excerpt(samples, rate, shown_s - (at_s - start_s))

    return cut


def _around(model: LatticeModel, path: Path, before_s: float, after_s: float | None) -> None:
    lattice, cut = model.located[0].lattice, _cutter(model, before_s, after_s)

    def play(excerpt: Excerpt) -> None:
        model.session.playback.play(model, excerpt.samples, excerpt.rate, offset_s=excerpt.start_s, turns_pages=False)

    model.session.jobs.start("Rendering", lambda progress: cut(render(lattice, path)), play)
