"""Plays parts of the recording in the editor."""

from collections.abc import Callable

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.waveform.psola import psola, stretch
from workbench.project.checks.suggestion import Mend, Suggestion
from workbench.project.edit.mark_edits import between
from workbench.project.reports.auditions import phones_apart
from workbench.ui.editor.model import EditorModel

SPEEDS = (1.0, 0.75, 0.5, 0.33)
_AT_ONCE_S = 10
_RESYNTHESIS_RATIO = 1.12
_Maker = Callable[[Floats, Ints], Floats]


class Hearing:
    def __init__(self, model: EditorModel) -> None:
        self.model = model
        self.loops = False
        self.speed = 1.0

    def play(self, start: int, end: int, make: _Maker | None = None, turns_pages: bool = True) -> None:
        """`make` turns the stretch and its marks into what is to be heard."""
        model, speed = self.model, self.speed
        start, end = max(start, 0), min(end, model.saved.sample_count)
        saved, rate, session = model.saved, model.rate, model.session

        def sound() -> Floats:
            marks, samples = saved.marks[between(saved.marks, start, end - 1)] - start, saved.samples(start, end)
            samples = make(samples, marks) if make else samples
            return samples if speed == 1 else stretch(samples, rate, marks, 1 / speed)

        def start_playing(samples: Floats) -> None:
            session.playback.play(
                model, samples, rate, offset_s=start / rate, pace=speed, loop=self.loops, turns_pages=turns_pages
            )

        if make is None and speed == 1 and end - start < _AT_ONCE_S * rate:
            start_playing(sound())
        else:
            session.jobs.start("Preparing the sound", lambda progress: sound(), start_playing)

    def play_or_stop(self) -> None:
        """The selection, or from the cursor to the end of the view."""
        model = self.model
        if model.session.playback.owner is not None:
            model.session.playback.stop()
        elif model.has_stretch:
            self.play(*model.selection)
        else:
            start, end = self._view()
            self.play(model.selection[0] if start <= model.selection[0] < end else start, end)

    def play_phone(self) -> None:
        self.play(*self.model.saved.labels.span(self.model.phone))

    def play_around(self) -> None:
        start, end = self.model.stretch
        margin = self.model.rate // 4
        self.play(start - margin, min(end + margin, start + _AT_ONCE_S * self.model.rate), turns_pages=False)

    def play_view(self) -> None:
        self.play(*self._view())

    def play_file(self) -> None:
        self.play(0, self.model.saved.sample_count)

    def play_pulses(self) -> None:
        self.play(*self._selection_or_view(), self._pulse_train)

    def play_resynthesis(self) -> None:
        """At its own pitch PSOLA would only copy the recording; two semitones up, a wrong mark is heard."""
        self.play(*self._selection_or_view(), self._resynthesised)

    def play_suggestion(self, suggestion: Suggestion) -> None:
        """Plays suggested phones one by one, speech resynthesised from suggested marks, or all of a reworded take."""
        saved, rate, session = self.model.saved, self.model.rate, self.model.session
        if suggestion.mend == Mend.TEXT:
            self.play_file()
        elif suggestion.mend == Mend.MARKS:
            start, end = max(suggestion.start - rate // 4, 0), min(suggestion.end + rate // 4, saved.sample_count)
            marks = suggestion.applied_to(saved).marks
            marks = marks[between(marks, start, end - 1)] - start
            self.play(start, end, lambda samples, _: self._resynthesised(samples, marks), turns_pages=False)
        else:
            # This sound does not follow the editor's time axis, so the editor does not own it and shows no cursor.
            session.jobs.start(
                "Preparing the sound",
                lambda progress: phones_apart(saved, suggestion, session.project.voice(progress)),
                lambda samples: session.playback.play(self, samples, rate, loop=self.loops),
            )

    def _resynthesised(self, samples: Floats, marks: Ints) -> Floats:
        knots = np.array([0, len(samples)])
        return psola(samples, self.model.rate, marks, knots, knots, f0_ratio=np.array([_RESYNTHESIS_RATIO]))[0]

    def _pulse_train(self, samples: Floats, marks: Ints) -> Floats:
        train = np.zeros(len(samples), np.float32)
        train[marks] = 0.3
        return np.convolve(train, np.hanning(self.model.rate // 2000 + 2), "same")

    def _view(self) -> tuple[int, int]:
        return self.model.sample_at(self.model.view.start_s), self.model.sample_at(self.model.view.end_s)

    def _selection_or_view(self) -> tuple[int, int]:
        return self.model.selection if self.model.has_stretch else self._view()
