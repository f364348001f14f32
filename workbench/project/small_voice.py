"""Exports a voice of limited size, which keeps the units that are chosen most over a large body of text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from workbench.align.stored import to_arrays
from workbench.arrays import Floats, Ints
from workbench.engine.pipeline import Request, choose, make_plan, split_request
from workbench.engine.preparation import find_candidates
from workbench.engine.preset import Preset
from workbench.engine.storage.export import compacted
from workbench.engine.storage.shrinking import MEGABYTE, Shrunk, TooSmall, file_size, fits_as_it_is, shrink
from workbench.engine.storage.voice_file import write_voice
from workbench.engine.targets.plan import Plan, predict
from workbench.engine.targets.schemes import CandidateSource
from workbench.engine.voice import Voice
from workbench.engine.waveform.concatenate import source_rows
from workbench.errors import WorkbenchError
from workbench.plurals import count_of
from workbench.progress import Progress, counted, silent
from workbench.project.edit.tuning_store import kept_sentences
from workbench.project.loaded_voice import check_voice_name, exported_contents
from workbench.project.project import Project
from workbench.project.reports.pools import builtin_pool, has_pool
from workbench.speech.phoneset import SILENCE
from workbench.speech.transcription import PAUSE

MOST_MEGABYTES = 100_000


@dataclass(frozen=True, eq=False)
class Usage:
    counts: Ints
    """How often each row of the voice's units was chosen."""
    uses: Floats
    """The same, weighted so that the user's own sentences count at least as much as all the others together."""
    spoken: int
    failed: int


def export_small_voice(
    project: Project,
    path: Path,
    preset: Preset | None,
    megabytes: float,
    lines: Sequence[str] = (),
    progress: Progress = silent,
) -> str:
    """Writes a voice file of at most `megabytes`, and returns a few lines that say what it keeps.

    `lines` are text of the kind that the voice is meant for. Without a preset, the voice can use any that needs no
    frames. Raises `TooSmall`, which gives the least size that works, if it cannot be done.
    """
    if not 0 < megabytes <= MOST_MEGABYTES:
        raise WorkbenchError(f"the size must be above 0 and at most {MOST_MEGABYTES:,} MB")
    check_voice_name(project, path)
    limit, whole = round(megabytes * MEGABYTE), exported_contents(project, preset, progress)
    if fits_as_it_is(whole, limit):
        write_voice(path, whole)
        return "It fits as it is, so nothing more was left out or compressed."
    if whole.packed:
        raise TooSmall(limit, file_size(whole))
    if whole.preset.source is CandidateSource.FRAMES:
        raise WorkbenchError(
            f"the preset {whole.preset.name} chooses among all frames, so its voice cannot be made smaller than "
            f"{file_size(whole) / MEGABYTE + 0.05:.1f} MB; choose another preset"
        )
    voice = compacted(project.voice(progress), with_frames=False)
    usage = count_uses(project, voice, whole.preset, lines, progress)
    shrunk = shrink(whole, voice, usage.uses, limit, to_arrays(project.judge.acoustics).keys(), progress)
    progress("Writing the voice", 0, 1)
    write_voice(path, shrunk.contents)
    return _account(shrunk, usage, has_lost_frames=preset is None)


def count_uses(project: Project, voice: Voice, preset: Preset, lines: Sequence[str], progress: Progress) -> Usage:
    """Searches for the corpus's utterances, the built-in prompts, the project's sentences and `lines`."""
    language = voice.language
    own, failed = list(map(Request, voice.overrides)), 0
    for text in dict.fromkeys([*kept_sentences(project.history), *lines]):
        try:
            own += split_request(Request(text, not language.reads_text), language)
        except WorkbenchError:
            failed += 1
    prompts = [line for _, line in builtin_pool(language)] if has_pool(language) else []
    planners: list[tuple[bool, Callable[[], Plan]]] = [
        *((False, partial(_plan_again, project, voice, name, preset)) for name in voice.names),
        *((False, partial(make_plan, voice, Request(text), preset)) for text in prompts),
        *((True, partial(make_plan, voice, request, preset)) for request in own),
    ]
    (general, users), spoken = np.zeros((2, len(voice.units)), np.int64), 0
    for is_own, planner in counted(planners, "Finding the units in use", progress):
        try:
            np.add.at(users if is_own else general, _chosen_rows(voice, planner(), preset), 1)
            spoken += 1
        except WorkbenchError:
            failed += 1
    weight = max(general.sum() / max(users.sum(), 1), 1.0)
    return Usage(general + users, general + weight * users, spoken, failed)


def _chosen_rows(voice: Voice, plan: Plan, preset: Preset) -> Ints:
    return source_rows(choose(find_candidates(voice, plan, preset), preset).path)


def _plan_again(project: Project, voice: Voice, name: str, preset: Preset) -> Plan:
    """Plans an utterance from its labels, which every language has. Its own units are barred, as they always win."""
    transcription = project.utterance(name).match.transcription
    tokens = transcription.tokens
    tokens = (PAUSE,) * (tokens[0].phone != SILENCE) + tokens + (PAUSE,) * (tokens[-1].phone != SILENCE)
    return predict(voice, replace(transcription, tokens=tokens), preset.prosody, without=name)


def _account(shrunk: Shrunk, usage: Usage, has_lost_frames: bool) -> str:
    percent = 1000 * usage.counts.reshape(-1, 2)[shrunk.kept].sum() // max(usage.counts.sum(), 1) / 10
    loss = "without" if shrunk.is_lossless else "with some"
    lines = [
        f"Kept {shrunk.phones:,} of {shrunk.all_phones:,} recorded phones ({shrunk.speech_s / 60:.1f} minutes), "
        f"with every phone, all {shrunk.diphones:,} diphones, and every pinned or kept unit.",
        f"They make up {percent:g}% of the choices for {count_of(usage.spoken, 'sentence')}.",
        f"The audio is compressed {loss} loss, and the features are rounded.",
    ]
    if usage.failed:
        lines.append(f"{count_of(usage.failed, 'other sentence')} could not be spoken.")
    if not shrunk.has_optional:
        lines.append("The aligner's phone models were left out, so “say --like” needs “--labels”.")
    if has_lost_frames:
        lines.append("The frames were left out, so the preset “frames” cannot be used.")
    return "\n".join(lines)
