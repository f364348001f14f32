"""Finds the recordings that are noisy, hum, have a narrow bandwidth or are of another speaker.

A recording is at fault only if it is bad in itself and also clearly worse than the better part of the corpus. The voice
avoids such recordings. What the whole corpus has in common cannot be avoided, and is only remarked on.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from workbench.arrays import Array, Floats, Ints
from workbench.progress import Progress, silent
from workbench.project.checks.speaker import strangeness
from workbench.project.recordings.conditions import conditions_by_digest, conditions_of
from workbench.project.recordings.utterances import Utterances

_NOISY_DB, _HUMMING_DB, _WORSE_DB = -30.0, -36.0, 9.0
_NARROW_HZ, _TELEPHONE_HZ, _NARROWER = 8500.0, 6000.0, 0.78
_TIMBRE_HZ = 7500.0
_BETTER_SHARE = 0.3
"""Recordings are compared with the worst of this best share of the corpus."""


class Fault(IntEnum):
    NOISE = 0
    HUM_50 = 1
    HUM_60 = 2
    BANDWIDTH = 3
    SPEAKER = 4

    def reason(self, value: float) -> str:
        if self is Fault.NOISE:
            return f"the recording is noisy: the noise is only {max(-value, 0):.0f} dB below the speech"
        if self is Fault.BANDWIDTH:
            return f"the recording has a narrow bandwidth: there is no speech above {value / 1000:.1f} kHz"
        if self is Fault.SPEAKER:
            return "the recording sounds like another speaker, or another microphone or room"
        mains_hz = 50 if self is Fault.HUM_50 else 60
        return f"the recording has mains hum at {mains_hz} Hz, {max(-value, 0):.0f} dB below the speech"


@dataclass(frozen=True, eq=False)
class SoundFaults:
    """A row for each fault in the corpus. It is made of arrays so that it can be cached with the voice."""

    keys: Ints
    """The start of the recording's digest, as a number."""
    kinds: Ints
    values: Floats

    def reasons(self, digest: str) -> list[str]:
        """Returns what is wrong with the sound of the recording that has this digest."""
        rows = np.flatnonzero(self.keys == _key(digest))
        return list(dict.fromkeys(Fault(self.kinds[row]).reason(self.values[row]) for row in rows))


@dataclass(frozen=True, eq=False)
class SoundSurvey:
    names: list[str]
    conditions: Array
    faults: SoundFaults
    remarks: list[str]
    """What is wrong with the corpus as a whole."""


def survey_sound(utterances: Utterances, progress: Progress = silent) -> SoundSurvey:
    """Judges the sound of every analysed recording. It is quick once they have been measured, which a build does."""
    records = utterances.catalogue.records
    names = [name for name in utterances.names() if records[name].digest in utterances.cache]
    conditions = conditions_of(utterances, names, progress)
    found, remarks = judge_sound(conditions) if names else (np.zeros((0, len(Fault))), [])
    rows, kinds = np.nonzero(~np.isnan(found))
    keys = np.array([_key(records[names[row]].digest) for row in rows], np.int64)
    return SoundSurvey(names, conditions, SoundFaults(keys, kinds.copy(), found[rows, kinds]), remarks)


def with_late_faults(
    faults: SoundFaults, utterances: Utterances, fitted: Sequence[str], late: Sequence[str]
) -> SoundFaults:
    """Adds the faults of late recordings, each judged alone beside the fitted ones. Both are given by digest."""
    late = sorted(set(late) - set(fitted))
    conditions = conditions_by_digest(utterances, [*fitted, *late])
    for row, digest in enumerate(late, len(fitted)):
        found = judge_sound(conditions[[*range(len(fitted)), row]])[0][-1]
        kinds, others = np.flatnonzero(~np.isnan(found)), faults.keys != _key(digest)
        faults = SoundFaults(
            np.append(faults.keys[others], np.full(len(kinds), _key(digest), np.int64)),
            np.append(faults.kinds[others], kinds),
            np.append(faults.values[others], found[kinds]),
        )
    return faults


def judge_sound(conditions: Array) -> tuple[Floats, list[str]]:
    """Returns (recordings, faults) with the measure of each fault or NaN for none, and remarks on the whole corpus."""
    noise, hum, bandwidth = conditions["noise_db"], conditions["hum_db"], conditions["bandwidth_hz"]
    usual_noise, usual_hum = (float(np.quantile(levels, _BETTER_SHARE)) for levels in (noise, hum))
    usual_bandwidth = float(np.quantile(bandwidth, 1 - _BETTER_SHARE, method="lower"))
    hums = hum > max(_HUMMING_DB, usual_hum + _WORSE_DB)
    # Hum raises the measure of noise too, by up to 10 dB more than its own level.
    is_noisy = (noise > max(_NOISY_DB, usual_noise + _WORSE_DB)) & (noise > hum + 12)
    is_narrow = bandwidth < min(_NARROW_HZ, _NARROWER * usual_bandwidth)
    # Noise and hum can mislead the measure of pitch. They and a narrow band all change the timbre.
    is_clear = ~(hums | is_noisy)
    strange = is_clear * strangeness(conditions, is_clear & ~(is_narrow & (bandwidth < _TIMBRE_HZ)))
    at_50 = conditions["hum_hz"] == 50
    faults = np.column_stack([is_noisy, hums & at_50, hums & ~at_50, is_narrow, strange >= 1])
    remarks = []
    if usual_noise > max(_NOISY_DB, usual_hum + 12):
        remarks.append(f"is noisy: the noise is only about {max(-usual_noise, 0):.0f} dB below the speech")
    if usual_hum > _HUMMING_DB:
        remarks.append(f"has mains hum at {50 if at_50.mean() > 0.5 else 60} Hz")
    if usual_bandwidth < _TELEPHONE_HZ:
        remarks.append(f"has a narrow bandwidth: there is no speech above {usual_bandwidth / 1000:.1f} kHz")
    values = np.where(faults, np.column_stack([noise, hum, hum, bandwidth, strange]), np.nan)
    return values, [f"the corpus as a whole {remark}. The voice will sound so too" for remark in remarks]


def _key(digest: str) -> int:
    return int(digest[:15] or "0", 16)
