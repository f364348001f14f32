"""The settings of a preset, other than its weights.

Each is declared once, here. Its control in the window, the check of its value and its help come from that declaration.
"""

from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

Value: TypeAlias = bool | int | float | str
Default = TypeVar("Default", bound=Value)


@dataclass(frozen=True)
class Setting:
    """Describes one setting or weight. A number must lie from `low` to `high`, and a word must be in `choices`."""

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
    """How speech is divided into units, and how many instances of each unit are considered."""

    scheme: str = _setting(
        "halfphone",
        "Unit scheme",
        "Where speech may be cut into units: at every half phone (halfphone); into syllabic units that meet at "
        "vowel centres (syllabic); at most phone boundaries and some phone centres (phone); at phone centres only "
        "(diphone); or every 5 ms (frames).",
        choices=("halfphone", "syllabic", "phone", "diphone", "frames"),
    )
    one_instance: bool = _setting(
        False,
        "One instance per diphone",
        "Use only one instance of each diphone, chosen to join well with the other diphones. This has no effect "
        "when the units are frames.",
    )
    pool: int = _setting(
        200,
        "Pool",
        "How many recorded instances of each unit are given a target cost. Those whose context is most like the "
        "target's are taken first; for frames, those that sound most like it. 0 takes all of them.",
        0,
        100_000,
        usual_high=1000,
    )


@dataclass(frozen=True)
class ProsodySettings:
    """How the targets are predicted from text."""

    two_stage: bool = _setting(
        True,
        "Two-stage duration",
        "Predict the length of each phrase first, and then stretch or shrink its phones to add up to that. When "
        "this is off, each phone's duration is predicted on its own.",
    )
    contrast: float = _setting(
        1.0,
        "Spectral contrast",
        "Multiplies the distance of each predicted spectrum from the speaker's mean spectrum. Values above 1 favour "
        "clearly spoken candidates.",
        0.5,
        2.5,
    )
    restore_range: float = _setting(
        0.0,
        "Restore pitch range",
        "A model that predicts the average F0 for each context gives flatter contours than the speaker has. At 1 the "
        "predicted contours are widened to the speaker's own range, and at 0 they are left as they are. The chosen "
        "units follow the target only in part, so it takes more than 1 to bring the speech itself there. The range "
        "grows by at most 0.9 semitones.",
        0,
        3,
    )
    question_rise: bool = _setting(
        False,
        "Rising questions",
        "End each yes-or-no question with a rise in pitch, and every other question as a statement ends. The rise is "
        "learned from the corpus if it has enough such questions, and is otherwise scaled to the speaker's range.",
    )
    phrase_breaks: bool = _setting(
        False,
        "Pauses in long phrases",
        "Pause within a long run of words that has no punctuation, at the kind of place where the speaker does. When "
        "this is off, only punctuation makes a pause.",
    )


@dataclass(frozen=True)
class ScreeningSettings:
    """Limits on how far a candidate may be from its target. They are loosened where no candidate would pass."""

    f0: float = _setting(
        0.0,
        "F0 gap",
        "Drop candidates whose F0 is more than this many semitones from the target's. 0 turns the limit off.",
        0,
        12,
    )
    duration: float = _setting(
        0.0,
        "Duration gap",
        "Drop candidates whose log duration differs from the target's by more than this; 0.7 is about twice or half "
        "as long. 0 turns the limit off.",
        0,
        2,
    )
    context: float = _setting(
        0.0,
        "Context gap",
        "Drop candidates whose neighbouring phones differ from the target's by more than this, on the scale of the "
        "Adjacent phone sub-cost. 0 turns the limit off.",
        0,
        1,
    )
    distance: float = _setting(
        0.0,
        "Target cost",
        "Drop candidates whose weighted target cost is higher than this. 0 turns the limit off.",
        0,
        10,
    )


@dataclass(frozen=True)
class SearchSettings:
    """What the Viterbi search minimises, and how much it may leave out to save time."""

    exponent: float = _setting(
        1.0,
        "Exponent",
        "Each unit's cost, which is its target cost plus the cost of the join into it, is raised to this power "
        "before the costs are added up. 1 minimises the mean cost. 2 minimises the RMS cost, which avoids single "
        "bad units.",
        1,
        4,
    )
    join_balance: float = _setting(
        1.0,
        "Join balance",
        "Multiplies every join weight. Higher values favour smooth joins over a close match to the targets.",
        0,
        100,
        usual_high=4,
    )
    candidates: int = _setting(
        48,
        "Candidates",
        "How many of the best candidates for each target are kept for the search. Fewer make it faster, but may "
        "lose the best path. 0 keeps all of them.",
        0,
        100_000,
        usual_high=400,
    )
    run_bonus: float = _setting(
        0.0,
        "Run bonus",
        "When candidates are pruned before the search, this favours those whose neighbours in the recording fit the "
        "neighbouring targets too. It is the cost that pruning assumes for every join. 0 prunes by each candidate's "
        "own fit alone.",
        0,
        10,
        usual_high=4,
    )
    beam: float = _setting(
        0.0,
        "Beam",
        "During the search, a path that costs this much more than the best one so far may continue its recording "
        "but make no join. 0 turns the beam off.",
        0,
        100,
        usual_high=10,
    )
    join_percentile: float = _setting(
        100.0,
        "Join threshold θ",
        "Forbid joins that cost more than this percentile of a sample of the joins that the corpus allows. Where no "
        "permitted join is left, any is allowed. 100 turns the threshold off.",
        1,
        100,
    )
    skip_hopeless: bool = _setting(
        True,
        "Skip hopeless joins",
        "Save time by not computing the cost of joins that cannot be on the best path. This never changes the result.",
    )


@dataclass(frozen=True)
class SmoothingSettings:
    """How the joined speech is changed to hide its joins, and to come nearer to its targets. All are off at 0."""

    cut_slide_ms: float = _setting(
        0.0,
        "Slide the cut (ms)",
        "How far a cut in voiced speech may move, in milliseconds, to the place where the waveforms of the two units "
        "agree best.",
        0,
        30,
    )
    join_spectrum: float = _setting(
        0.0,
        "Close spectral steps",
        "The share of the step in spectrum and loudness at each join that a filter removes. Each side takes half of "
        "the change, which dies away within 35 ms.",
        0,
        1,
    )
    join_pitch: float = _setting(
        0.0,
        "Close pitch steps",
        "The share of the step in F0 at each join that TD-PSOLA removes. A join is left alone unless the pitch marks "
        "on both sides are regular.",
        0,
        1,
    )
    target_spectrum: float = _setting(
        0.0,
        "Towards target spectrum",
        "How far a filter draws each unit's spectrum towards its target's. It goes at most half as far for "
        "a lively speaker, whose pitch varies by 2.7 semitones or more within a sentence.",
        0,
        1,
    )
    target_energy: float = _setting(
        0.0, "Towards target loudness", "How far each unit's loudness is drawn towards its target's.", 0, 1
    )
    target_pitch: float = _setting(
        0.0,
        "Towards target pitch",
        "How far TD-PSOLA draws F0 towards the target contour, where the pitch marks are regular. It moves F0 by "
        "at most 2.5 semitones. It does less for a speaker whose pitch varies by over 1.8 semitones within a "
        "sentence, and nothing from 2.7, as such speech is predicted too poorly.",
        0,
        1,
    )


@dataclass(frozen=True)
class RenderSettings:
    """How the chosen units are joined into a waveform, and how their prosody is changed."""

    psola: str = _setting(
        "off",
        "TD-PSOLA",
        "How far TD-PSOLA changes the recorded prosody: it leaves it alone (off), smooths F0 near joins (joins), or "
        "gives all speech the target F0 and durations (full).",
        choices=("off", "joins", "full"),
    )
    pitch: float = _setting(
        1.0, "Pitch", "Multiplies the F0 of the output, using TD-PSOLA. 2 is an octave higher.", 0.5, 2
    )
    pitch_range: float = _setting(
        1.0,
        "Pitch range",
        "Multiplies the distance of F0, in semitones, from the speaker's median, using TD-PSOLA. 0 gives a "
        "monotone, and 1 changes nothing.",
        0,
        2.5,
    )
    speed: float = _setting(
        1.0,
        "Speed",
        "Multiplies the speaking rate without changing the pitch, using TD-PSOLA. 2 is twice as fast.",
        0.4,
        2.5,
    )
    crossfade_ms: float = _setting(
        5.0,
        "Cross-fade (ms)",
        "The length of the cross-fade at each join, in milliseconds. 0 uses one period of the speaker's lowest F0.",
        0,
        30,
    )
    slide: bool = _setting(
        False,
        "Slide to best match",
        "At each join, shift the incoming speech by up to half the cross-fade, to where its waveform correlates "
        "best with the outgoing speech.",
    )
    slide_threshold: float = _setting(
        0.3,
        "Slide threshold",
        "When Slide to best match is on, speech is shifted at a join only if the best correlation is above this value.",
        0,
        1,
    )
