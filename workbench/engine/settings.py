"""The settings of a preset other than weights. Each is declared once, and gives its control, check and help."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

Value: TypeAlias = bool | int | float | str
Default = TypeVar("Default", bound=Value)


@dataclass(frozen=True)
class Setting:
    title: str
    help: str
    default: Value
    low: float = 0
    high: float = 0
    choices: tuple[str, ...] = ()
    usual_high: float | None = None
    """Where a slider ends, if that is below `high`."""


def _setting(default: Default, title: str, help: str, *limits: float, **more: Any) -> Default:
    low, high = limits or (0, 0)
    return field(default=default, metadata={"setting": Setting(title, help, default, low, high, **more)})


@dataclass(frozen=True)
class UnitSettings:
    scheme: str = _setting(
        "halfphone",
        "Unit scheme",
        "Where speech may be cut: at every half phone; into syllabic units that meet at vowel centres; at most phone "
        "boundaries and some centres; into diphones; or every 5 ms.",
        choices=("halfphone", "syllabic", "phone", "diphone", "frames"),
    )
    one_instance: bool = _setting(
        False, "One instance per diphone", "Use only the instance of each diphone that joins best with all the others."
    )
    pool: int = _setting(
        200,
        "Pool",
        "How many instances of each target are scored, nearest context first. 0 takes all of them.",
        0,
        100_000,
        usual_high=1000,
    )


@dataclass(frozen=True)
class ProsodySettings:
    two_stage: bool = _setting(
        True, "Two-stage duration", "Predict each phrase's length first, and make its phones add up to that."
    )
    contrast: float = _setting(
        1.0,
        "Spectral contrast",
        "Pushes predicted spectra away from the speaker's mean, which favours clearly spoken candidates.",
        0.5,
        2.5,
    )


@dataclass(frozen=True)
class ScreeningSettings:
    f0: float = _setting(0.0, "F0 gap", "Drop candidates this many semitones from the target. 0 is off.", 0, 12)
    duration: float = _setting(
        0.0, "Duration gap", "Drop candidates whose log duration is this far from the target's. 0 is off.", 0, 2
    )
    context: float = _setting(
        0.0, "Context gap", "Drop candidates whose adjacent phones are this unlike the target's. 0 is off.", 0, 1
    )
    distance: float = _setting(0.0, "Target cost", "Drop candidates with a higher target cost. 0 is off.", 0, 10)


@dataclass(frozen=True)
class SearchSettings:
    exponent: float = _setting(
        1.0, "Exponent", "The power to which each local cost is raised: 1 minimises the mean, and 2 the RMS.", 1, 4
    )
    join_balance: float = _setting(1.0, "Join balance", "Multiplies every join weight.", 0, 100, usual_high=4)
    candidates: int = _setting(
        48,
        "Candidates",
        "How many of the pool enter the search for each target. 0 keeps all.",
        0,
        100_000,
        usual_high=400,
    )
    run_bonus: float = _setting(
        0.0,
        "Run bonus",
        "In pruning, what it is worth that a candidate's recorded neighbours fit the next targets too.",
        0,
        10,
        usual_high=4,
    )
    beam: float = _setting(
        0.0, "Beam", "Paths this far behind the best make no more joins. 0 is off.", 0, 100, usual_high=10
    )
    join_percentile: float = _setting(
        100.0, "Join threshold θ", "Forbid joins dearer than this percentile of the corpus's joins. 100 is off.", 1, 100
    )
    skip_hopeless: bool = _setting(
        True, "Skip hopeless joins", "Do not evaluate joins that provably cannot win. This never changes the result."
    )


@dataclass(frozen=True)
class RenderSettings:
    psola: str = _setting(
        "off",
        "TD-PSOLA",
        "Leave the recorded prosody; smooth F0 near joins; or move all speech to the target F0 and durations.",
        choices=("off", "joins", "full"),
    )
    pitch: float = _setting(1.0, "Pitch", "Multiplies F0, through TD-PSOLA.", 0.5, 2)
    pitch_range: float = _setting(1.0, "Pitch range", "Multiplies F0's swings about the speaker's median.", 0, 2.5)
    speed: float = _setting(1.0, "Speed", "Divides durations, through TD-PSOLA.", 0.4, 2.5)
    crossfade_ms: float = _setting(
        5.0, "Cross-fade (ms)", "Its length at each join. 0 takes one period of the speaker's lowest F0.", 0, 30
    )
    slide: bool = _setting(
        False, "Slide to best match", "Shift each piece by up to half the cross-fade, to the best correlation."
    )
    slide_threshold: float = _setting(0.3, "Slide threshold", "Shift only where the correlation passes this.", 0, 1)
