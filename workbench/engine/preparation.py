"""Provides what a preset needs of a voice: the source of its candidates, and the data that its sub-costs read."""

from collections.abc import Callable

from workbench.engine.costs.join_codes import JoinCodes, prepare_codes
from workbench.engine.diphone.selection import dictionary_pool
from workbench.engine.frames.candidates import frame_pool
from workbench.engine.preset import Preset
from workbench.engine.search.candidates import Pool, half_phone_pool
from workbench.engine.settings import UnitSettings
from workbench.engine.targets.plan import Plan
from workbench.engine.targets.schemes import CandidateSource
from workbench.engine.units.needs import Needs
from workbench.engine.voice import Voice
from workbench.progress import Progress, silent

_FINDERS: dict[CandidateSource, Callable[[Voice, Plan, UnitSettings, Progress], Pool]] = {
    CandidateSource.HALF_PHONES: half_phone_pool,
    CandidateSource.DIPHONE_DICTIONARY: dictionary_pool,
    CandidateSource.FRAMES: frame_pool,
}


def find_candidates(voice: Voice, plan: Plan, preset: Preset, progress: Progress = silent) -> Pool:
    """Returns the candidates for each target of a plan, from the source that the preset's unit scheme names."""
    return _FINDERS[preset.source](voice, plan, preset.units, progress)


def prepare_costs(voice: Voice, preset: Preset, progress: Progress = silent) -> None:
    """Makes the data that the preset's sub-costs read and the voice lacks, which can take some seconds."""
    if Needs.JOIN_CODES in preset.needs:
        prepare_codes(voice, progress)


def can_use(voice: Voice, preset: Preset) -> bool:
    """Returns whether a voice has, or can make, all that a preset needs. One exported for another preset may not."""
    has_edges = len(voice.units.edge) > 0
    present = {
        Needs.EDGES: has_edges,
        Needs.SLOPES: len(voice.units.slope) > 0,
        Needs.JOIN_CODES: has_edges or voice.derived.is_shipped(JoinCodes),
        Needs.FRAMES: len(voice.frames) > 0,
    }
    return all(present[need] for need in preset.needs)
