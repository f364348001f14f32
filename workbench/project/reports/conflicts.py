"""Words the conflicts between corrections and the corpus's files for `build`, `check` and the window."""

from workbench.plurals import count_of
from workbench.project.checks.suspect import Suspect, Topic
from workbench.project.project import Project
from workbench.project.recordings.conflicts import find_conflicts
from workbench.project.store.history import Kind

_NAMED = 10
_LEAST_SCORE = 10.0


def conflict_summary(count: int) -> str:
    return f"{count_of(count, 'utterance')} changed in the corpus under your corrections, which hold until you choose."


def conflict_warnings(project: Project) -> tuple[str, ...]:
    """Returns the lines that tell of the conflicts and how to settle them. There are none without a conflict."""
    conflicts = find_conflicts(project.utterances)
    if not conflicts:
        return ()
    return (
        f"Conflict: {conflict_summary(len(conflicts))}",
        *(f"  {each.utterance}: {each.difference}" for each in conflicts[:_NAMED]),
        "  Choose in File > Conflicts, or with `workbench conflicts PROJECT --keep-mine` or `--take-file`.",
    )


def conflicts_as_suspects(project: Project) -> list[Suspect]:
    """Returns the conflicts with a score that no other suspect exceeds, so that they lead the list."""
    conflicts = find_conflicts(project.utterances)
    score = max([_LEAST_SCORE, *(each.score for found in project.suspects().values() for each in found)])
    return [
        Suspect(
            each.utterance,
            each.start,
            each.end,
            Topic.LABELS if Kind.LABELS in each.kinds else Topic.TEXT,
            score,
            f"{each.reason}; see `workbench conflicts`",
        )
        for each in conflicts
    ]
