"""Corpus utterances to be said again without their own recordings, and how near each attempt comes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats
from workbench.engine.frames.candidates import frame_targets
from workbench.engine.pipeline import choose
from workbench.engine.preparation import find_candidates
from workbench.engine.preset import Preset
from workbench.engine.search.candidates import Pool
from workbench.engine.search.lattice import Path, search
from workbench.engine.targets.plan import measure, predict
from workbench.engine.targets.schemes import CandidateSource
from workbench.engine.targets.table import Targets, half_phone_targets
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.units.features import CEPSTRA, ENERGY, FEATURE_COUNT, LOG_F0, SEMITONES_PER_LOG
from workbench.engine.voice import Voice
from workbench.engine.waveform.concatenate import source_rows
from workbench.progress import Progress
from workbench.project.recordings.utterance import Utterance

_DB_PER_UNIT = 20.0
_SEMITONES_PER_UNIT = 8.0
_DURATION_WEIGHT = 0.25
_STEP_WEIGHT = 0.5


@dataclass(frozen=True, eq=False)
class Trial:
    """The pool is for the utterance's phones with predicted prosody and spectra, as for any text."""

    pool: Pool
    recorded: Targets
    """What the speaker really did, row for row."""

    def distance(self, path: Path) -> float:
        """The mean over spoken rows of the gap in sound and duration, and of any step that the recording lacks.

        It has fixed weights of its own, and reads none of the preset's.
        """
        units, rows, recorded = self.pool.units, source_rows(path), self.recorded
        voice, spoken = self.pool.voice, is_spoken(recorded.context)
        scale = np.empty((len(rows), FEATURE_COUNT), np.float32)
        scale[:, CEPSTRA], scale[:, ENERGY] = voice.models.cepstral_weights, 1 / _DB_PER_UNIT
        scale[:, LOG_F0] = voice.phoneset.voiced[recorded.context[:, Context.PHONE]] * (
            SEMITONES_PER_LOG / _SEMITONES_PER_UNIT
        )
        gaps = _lengths((units.sound[rows] - recorded.sound) * scale)
        seconds = (units.start[rows + 1] - units.start[rows]) / voice.rate
        gaps += _DURATION_WEIGHT * np.abs(np.log((seconds + 0.005) / (recorded.duration_s + 0.005)))
        gaps[1:] += _STEP_WEIGHT * _lengths((units.edge[rows[1:]] - units.edge[rows[:-1] + 1]) * scale[1:])
        return float(gaps[spoken].mean())


def _lengths(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", vectors, vectors)), np.float64)


def make_trial(voice: Voice, utterance: Utterance, preset: Preset, progress: Progress) -> Trial:
    natural = measure(voice, utterance.speech())
    plan = predict(voice, natural.transcription, preset.prosody, utterance.name)
    if preset.source is CandidateSource.FRAMES:
        plan, recorded = replace(plan, durations_s=natural.durations_s), frame_targets(natural, voice)
    else:
        recorded = half_phone_targets(natural)
    pool = find_candidates(voice, plan, preset, progress)
    return Trial(choose(pool, preset, progress).pool, recorded)


def mean_distance(trials: Sequence[Trial], preset: Preset) -> float:
    return float(np.mean([trial.distance(search(trial.pool, preset).path) for trial in trials]))
