"""Checks of pitch marks, and of the recording itself."""

from collections.abc import Iterator

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.pitch.marks_f0 import is_period
from workbench.engine.units.features import ENERGY, LOG_F0
from workbench.project.checks.evidence import Evidence, Norms
from workbench.project.checks.suspect import LISTED, Suspect, Topic

_OCTAVE_OFF = float(np.log(1.6))
_STRONG_DB = -15.0
_AROUND = 7


def _per_phone(evidence: Evidence, middles: Ints, weights: Floats | Bools) -> Floats:
    """Returns the sum of `weights` in each phone. A weight belongs to a pitch period, whose middle is in `middles`."""
    phones = np.clip(np.searchsorted(evidence.bounds, middles, side="right") - 1, 0, len(evidence.phones) - 1)
    return np.asarray(np.bincount(phones, weights, len(evidence.phones)), np.float64)


def octave_errors(evidence: Evidence, norms: Norms) -> Iterator[Suspect]:
    """Finds phones whose pitch marks imply about twice or half the F0 tracked there or in the speech around."""
    utterance = evidence.utterance
    marks, frames = utterance.marks, utterance.analysis.frames
    periodic = is_period(marks, utterance.rate)
    if periodic.sum() <= 2 * _AROUND:
        return
    middles, log_f0 = ((marks[1:] + marks[:-1]) // 2)[periodic], np.log(utterance.rate / np.diff(marks)[periodic])
    at = np.minimum(middles * FRAMES_PER_S // utterance.rate, len(frames) - 1)
    around = np.pad(frames[at, LOG_F0], 3 * _AROUND, mode="reflect")
    nearby = np.sort(around[np.arange(len(at))[:, None] + np.arange(0, 6 * _AROUND + 1, 3)], axis=1)[:, _AROUND]
    # Creak and the edges of voicing are irregular by nature, so weak cycles count for less.
    strength = np.where(frames[at, ENERGY] > _STRONG_DB, 1.0, 0.25)
    # Where the marks agree with the speech around and the tracked F0 does not, the tracker is the one that erred.
    strength *= np.abs(log_f0 - nearby) > _OCTAVE_OFF / 2
    for sign, fault, worth in ((1, "doubled: there are too many marks", 1.0), (-1, "halved: marks are missing", 1.6)):
        off = (sign * (log_f0 - frames[at, LOG_F0]) > _OCTAVE_OFF) + 0.25 * (sign * (log_f0 - nearby) > _OCTAVE_OFF)
        scores = 1.5 * np.sqrt(worth * _per_phone(evidence, middles, off * strength)) * evidence.spoken
        for phone in np.flatnonzero(scores >= 1.5 * LISTED).tolist():
            reason = f"the pitch in /{evidence.name(phone)}/ is {fault}"
            yield evidence.suspect(phone, Topic.MARKS, min(scores[phone], 8), reason)


def gaps_in_marks(evidence: Evidence, norms: Norms) -> Iterator[Suspect]:
    """Finds gaps in the pitch marks of a sonorant that is loud there and is otherwise voiced."""
    utterance = evidence.utterance
    marks, sonorant = utterance.marks, utterance.speaker.phoneset.of_kind("vowel", "nasal", "liquid", "glide")
    for gap in np.flatnonzero(~is_period(marks, utterance.rate)).tolist():
        phone = utterance.labels.index_at((marks[gap] + marks[gap + 1]) / 2)
        start, end = max(marks[gap], evidence.bounds[phone]), min(marks[gap + 1], evidence.bounds[phone + 1])
        first, last = (sample * FRAMES_PER_S // utterance.rate for sample in (start, end))
        loud_s = np.count_nonzero(utterance.analysis.frames[first:last, ENERGY] > _STRONG_DB) / FRAMES_PER_S
        is_voiced = sonorant[evidence.phones[phone]] and norms.usually_voiced[evidence.phones[phone]]
        if is_voiced and loud_s >= 0.02 and evidence.voiced_share[phone] > 0.2:
            reason = (
                f"/{evidence.name(phone)}/ has a gap of {1000 * (end - start) / utterance.rate:.0f} ms in its marks"
            )
            yield evidence.suspect(phone, Topic.MARKS, min(loud_s / 0.015, 6), reason)


def clipping(evidence: Evidence, norms: Norms) -> Iterator[Suspect]:
    """Finds a recording whose waveform has flat tops.

    They are sought at its own peak and not at full scale, since it may have been turned down after it clipped.
    """
    audio = evidence.utterance.analysis.audio
    high, low = int(audio.max()), int(audio.min())
    limit = 0.985 * max(high, -low)
    at_limit = np.flatnonzero((audio >= int(limit)) | (audio <= -int(limit)))
    flat = at_limit[:-2][at_limit[2:] - at_limit[:-2] == 2]
    exact = np.count_nonzero(audio[at_limit] == high) + np.count_nonzero(audio[at_limit] == low)
    share = len(flat) / len(audio)
    if exact >= 12 or share > 0.004:
        reason = f"the recording is clipped: {len(at_limit):,} samples are at the limit"
        yield evidence.whole(Topic.RECORDING, min(1.5 * np.log10(len(at_limit)), 7), reason)


def unlike_the_rest(evidence: Evidence, norms: Norms) -> Iterator[Suspect]:
    """Finds a recording that is much louder or quieter than the others, or has the opposite polarity."""
    analysis = evidence.utterance.analysis
    gap_db = analysis.level_db - float(norms.level_db)
    if (score := abs(gap_db) / float(norms.level_spread_db) - 2) >= LISTED:
        reason = f"the recording is {abs(gap_db):.0f} dB {'louder' if gap_db > 0 else 'quieter'} than the rest"
        yield evidence.whole(Topic.RECORDING, min(score, 7), reason)
    if analysis.polarity != norms.polarity and len(analysis.marks) > 20:
        reason = "the recording's polarity is the opposite of the rest; the voice flips it"
        yield evidence.whole(Topic.RECORDING, min(len(analysis.marks) / 20, 4), reason)
