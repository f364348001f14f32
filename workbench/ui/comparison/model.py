"""The test sentences spoken with A and with B, kept up to date. It knows no widget."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from workbench.engine.pipeline import Request
from workbench.engine.preset import Preset
from workbench.engine.voice import Voice
from workbench.errors import Cancelled, WorkbenchError
from workbench.progress import Progress
from workbench.project.edit.tuning_store import kept_sentences
from workbench.tuning.measures import Outcome, speak_all
from workbench.tuning.pitch_measures import PitchMeasures
from workbench.tuning.tracked_pitch import speakers_pitch
from workbench.ui.weights.slots import Slots


@dataclass(frozen=True, eq=False)
class Run:
    voice: Voice
    preset: Preset
    sentences: list[str]
    outcomes: list[Outcome]
    speakers_pitch: PitchMeasures | None


class ComparisonModel(QObject):
    changed = Signal()

    def __init__(self, slots: Slots) -> None:
        super().__init__(slots)
        self.slots, self.session = slots, slots.speech.session
        self.runs: list[Run] = []
        """For A and for B."""
        self.last_change: tuple[Run, Run] | None = None
        self.problem = ""

    def refresh(self) -> None:
        project, presets, known = self.session.project, list(self.slots.presets), list(self.runs)
        sentences = kept_sentences(project.history)

        def work(progress: Progress) -> list[Run]:
            voice, runs = project.voice(progress), list[Run]()
            requests = [Request(text, not project.language.reads_text) for text in sentences]
            for preset in presets if sentences else ():
                same = (
                    run for run in known + runs if (run.voice, run.preset, run.sentences) == (voice, preset, sentences)
                )
                run = next(same, None)
                if run is None:
                    outcomes = speak_all(voice, requests, preset, progress)
                    run = Run(voice, preset, sentences, outcomes, speakers_pitch(voice, progress))
                runs.append(run)
            return runs

        self.session.jobs.start("Speaking the test sentences", work, self._show, self._fail)

    def _show(self, runs: list[Run]) -> None:
        slot = self.slots.active
        if runs and self.runs and runs[slot] is not self.runs[slot]:
            self.last_change = self.runs[slot], runs[slot]
        self.runs, self.problem = runs, ""
        self.changed.emit()

    def _fail(self, error: BaseException) -> None:
        if not isinstance(error, WorkbenchError | Cancelled):
            raise error
        self.runs, self.last_change, self.problem = [], None, str(error) or "cancelled"
        self.changed.emit()
