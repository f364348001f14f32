"""Ways to hear the picked candidate."""

from workbench.engine.search.candidates import source_of
from workbench.engine.search.lattice import Path
from workbench.engine.waveform.render import render
from workbench.engine.waveform.synthesis import Synthesis
from workbench.ui.lattice.model import LatticeModel

_IN_RECORDING_S, _IN_SENTENCE_S, _AROUND_JOIN_S = 0.5, 1.0, 0.15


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


def _around(model: LatticeModel, path: Path, before_s: float, after_s: float | None) -> None:
    (sentence, column), passage = model.located, model.scene.passage
    offset_s = float(passage.starts_s[passage.sentence_number(model.cell.column)])

    def play(synthesis: Synthesis) -> None:
        at_s, rate = float(synthesis.unit_bounds_s[column]), synthesis.rate
        start_s = max(at_s - before_s, 0)
        samples = synthesis.samples[round(start_s * rate) : round((at_s + after_s) * rate) if after_s else None]
        model.session.playback.play(model, samples, rate, offset_s=offset_s + start_s, turns_pages=False)

    model.session.jobs.start("Rendering", lambda progress: render(sentence.lattice, path), play)
