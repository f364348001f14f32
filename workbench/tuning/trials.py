"""Corpus utterances to be said again without their own recordings, and how near each attempt comes."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np

from workbench.arrays import Floats
from workbench.engine.frames.candidates import frame_targets
from workbench.engine.pipeline import choose
from workbench.engine.preparation import find_candidates
from workbench.engine.preset import Preset
from workbench.engine.search.candidates import Pool
from workbench.engine.search.lattice import Path, search
from workbench.engine.targets.plan import Plan, measure, predict
from workbench.engine.targets.schemes import CandidateSource
from workbench.engine.targets.table import Targets, half_phone_targets
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.units.features import CEPSTRA, ENERGY, LOG_F0, SEMITONES_PER_LOG
from workbench.engine.voice import Voice
from workbench.engine.waveform.concatenate import source_rows
from workbench.engine.waveform.render import render
from workbench.progress import Progress, counted
from workbench.project.recordings.utterance import Utterance
from workbench.tuning.pitch_measures import PitchMeasures
from workbench.tuning.tracked_pitch import pitch_of

_CONTRAST = 1.7
"""How far the predicted spectra are exaggerated before they are averaged with the recorded ones."""
_MISMATCH_WEIGHTS = {"adjacent_phone": 0.45, "vagueness": 0.25, "phrase_position": 0.15, "stress": 0.1, "doubt": 0.2}
"""The target sub-costs that tell of faults which a unit's mean spectrum does not show."""
_DURATION_WEIGHT = 0.3
_JOIN_WEIGHT = 0.3
_JOIN_COUNT_WEIGHT = 0.08
_DB_PER_UNIT = 60.0
_SEMITONES_PER_UNIT = 16.0
_JUMP_SEMITONES_PER_UNIT = 2.5
_UNHEARD_JUMP_SEMITONES, _LARGEST_JUMP_SEMITONES = 0.5, 4.0


@dataclass(frozen=True)
class Score:
    """How well an utterance was said, or the mean over several. No preset's weights have a part in it."""

    unclearness: float
    """How far the units are from clear instances of their phones in sound and context, and how rough the joins."""
    prosody_gap: float
    """How far the units are from the recording in F0 and energy."""
    pitch_jumps: float
    """The size of the jumps in F0 at joins between voiced phones."""
    pitch_range: float
    """The standard deviation of F0 over the vowels, in semitones. What exceeds the recording's own is not counted."""

    @property
    def distance(self) -> float:
        return self.unclearness + self.prosody_gap + self.pitch_jumps


@dataclass(frozen=True, eq=False)
class Trial:
    """The pool is for the utterance's phones with predicted prosody and spectra, as for any text."""

    pool: Pool
    recorded: Targets
    """What the speaker really did, row for row."""
    clear_cepstra: Floats
    """For each row, the mean of the recorded cepstra and of exaggerated predicted ones.

    The units that lie nearest to recordings on average are the indistinct ones, so the recording alone will not do.
    """

    def score(self, path: Path) -> Score:
        """Returns the score of the units on a path, as means over the rows that are not pauses."""
        units, rows, recorded, voice = self.pool.units, source_rows(path), self.recorded, self.pool.voice
        phones, spoken = recorded.context[:, Context.PHONE], is_spoken(recorded.context)
        voiced, cepstral_weights = voice.phoneset.voiced[phones], voice.models.cepstral_weights
        sound, seconds = units.sound[rows], (units.start[rows + 1] - units.start[rows]) / voice.rate
        previous_ends = np.append(rows[0], rows[:-1] + 1)
        steps, gaps = units.edge[rows] - units.edge[previous_ends], np.abs(sound - recorded.sound)

        unclearness = (
            np.linalg.norm((sound[:, CEPSTRA] - self.clear_cepstra) * cepstral_weights, axis=1)
            + _DURATION_WEIGHT * np.abs(np.log((seconds + 0.005) / (recorded.duration_s + 0.005)))
            + _JOIN_WEIGHT * np.linalg.norm(steps[:, CEPSTRA] * cepstral_weights, axis=1)
            + _JOIN_COUNT_WEIGHT * (rows != previous_ends)
        )
        mismatch = sum(
            weight * self.pool.target_cost(name)[path.candidates].sum() for name, weight in _MISMATCH_WEIGHTS.items()
        )
        energy_gaps = (gaps[:, ENERGY] + np.abs(steps[:, ENERGY]) / 2) / _DB_PER_UNIT
        prosody_gaps = energy_gaps + voiced * gaps[:, LOG_F0] * SEMITONES_PER_LOG / _SEMITONES_PER_UNIT
        jumps = np.clip(
            np.abs(steps[:, LOG_F0]) * SEMITONES_PER_LOG - _UNHEARD_JUMP_SEMITONES, 0, _LARGEST_JUMP_SEMITONES
        )
        jumps *= voiced & np.roll(voiced, 1)
        vowels = voice.phoneset.nuclei[phones]
        spread = min(each[vowels, LOG_F0].std() for each in (sound, recorded.sound)) if vowels.any() else 0.0
        return Score(
            unclearness=float(unclearness[spoken].mean() + mismatch / spoken.sum()),
            prosody_gap=float(prosody_gaps[spoken].mean()),
            pitch_jumps=float(jumps[spoken].mean()) / _JUMP_SEMITONES_PER_UNIT,
            pitch_range=float(spread) * SEMITONES_PER_LOG,
        )


def make_trial(voice: Voice, utterance: Utterance, preset: Preset, progress: Progress) -> Trial:
    """Finds the candidates for an utterance's phones in the rest of the corpus."""
    are_frames = preset.source is CandidateSource.FRAMES

    def rows_of(plan: Plan) -> Targets:
        return frame_targets(plan, voice) if are_frames else half_phone_targets(plan)

    natural = measure(voice, utterance.speech())
    plan = predict(voice, natural.transcription, preset.prosody, utterance.name)
    if are_frames:
        plan = replace(plan, durations_s=natural.durations_s)
    recorded = rows_of(natural)
    exaggerated = rows_of(replace(natural, sound=voice.models.sound(natural.context, _CONTRAST), frames=None))
    pool = choose(find_candidates(voice, plan, preset, progress), preset, progress).pool
    return Trial(pool, recorded, (recorded.sound + exaggerated.sound)[:, CEPSTRA] / 2)


def scores(trials: Sequence[Trial], preset: Preset) -> list[Score]:
    """Returns the score of the path that the preset chooses in each trial."""
    return [trial.score(search(trial.pool, preset).path) for trial in trials]


def mean_score(trials: Sequence[Trial], preset: Preset) -> Score:
    return Score(*np.mean([astuple(score) for score in scores(trials, preset)], axis=0).tolist())


def rendered_pitch(trials: Sequence[Trial], preset: Preset, progress: Progress) -> PitchMeasures:
    """Returns the pitch measures of the finished sound, which show what smoothing leaves of the jumps and range."""
    spoken = (render(search(trial.pool, preset)) for trial in counted(trials, "Checking the sound", progress))
    return sum((pitch_of(each.voice, each.samples) for each in spoken), PitchMeasures())
