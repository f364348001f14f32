"""The review queue, which lists the places that the checks doubt (the suspects), worst first."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from workbench.align.plausibility import NOT_SPEECH
from workbench.engine.pipeline import NothingToSay, Request, narrate
from workbench.engine.preset import Preset
from workbench.engine.search.candidates import source_of
from workbench.engine.voice import Voice
from workbench.progress import Progress, counted, silent
from workbench.project.checks.suspect import Suspect, Topic
from workbench.project.checks.text_mends import with_transcripts
from workbench.project.project import Project
from workbench.project.store.catalogue import Record
from workbench.project.store.history import Kind
from workbench.project.store.matching import WRONG_LABELS
from workbench.project.store.replacements import present_version

Usage = Mapping[str, Sequence[tuple[int, int, int]]]
"""For each utterance, the start sample, end sample and sentence number of every unit that was taken from it."""
_SET_ASIDE = 4.0
"""The score of a recording that the build could not use."""


def usage_by(voice: Voice, sentences: Sequence[str], preset: Preset, progress: Progress = silent) -> Usage:
    """Speaks the sentences and returns which stretches of the recordings they use."""
    used: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
    for number, text in enumerate(counted(sentences, "Speaking your sentences", progress)):
        try:
            for synthesis in narrate(voice, Request(text, not voice.language.reads_text), preset, lambda notice: None):
                for candidate in synthesis.path.candidates.tolist():
                    source = source_of(synthesis.pool, candidate)
                    used[source.utterance].append((source.start, source.end, number))
        except NothingToSay:
            continue
    return used


def review_queue(project: Project, usage: Usage | None = None, progress: Progress = silent) -> list[Suspect]:
    """Returns all suspects, worst first, with the recordings that were set aside and that nobody has dealt with.

    If `usage` is given, a suspect that is heard in those sentences moves up.
    """
    suspects = [suspect for found in project.suspects(progress).values() for suspect in found]
    history = project.history
    for name, record in project.catalogue.records.items():
        if not record.problem or history.has(Kind.LABELS, name):
            continue
        if not present_version(project.catalogue, name, history.get(Kind.REVIEW, name)):
            topic = _topic_of(record)
            suspects.append(Suspect(name, 0, record.sample_count, topic, _SET_ASIDE, f"set aside: {record.problem}"))
    if usage:
        suspects = [_weighted(suspect, usage.get(suspect.utterance, ())) for suspect in suspects]
    suspects.sort(key=lambda suspect: (-suspect.score, suspect.utterance, suspect.start))
    return with_transcripts(suspects, project.utterances)


def _topic_of(record: Record) -> Topic:
    """Returns what is in doubt about a recording that was set aside."""
    if not record.sample_count or record.problem.startswith(NOT_SPEECH):
        return Topic.RECORDING
    return Topic.LABELS if record.problem == WRONG_LABELS else Topic.TEXT


def _weighted(suspect: Suspect, used: Sequence[tuple[int, int, int]]) -> Suspect:
    """Returns the suspect with its score raised according to the number of sentences in which it is heard."""
    count = len({sentence for start, end, sentence in used if suspect.start <= (start + end) / 2 < suspect.end})
    if not count:
        return suspect
    score = round(suspect.score * (4 + 2 * math.log2(count)), 2)
    return replace(suspect, score=score, reason=f"{suspect.reason} (heard in {count} of your sentences)")
