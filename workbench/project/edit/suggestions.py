"""Applies the suggestions that suspects carry. Nothing is saved here."""

from collections.abc import Iterable
from dataclasses import dataclass

from workbench.project.checks.suggestion import Suggestion
from workbench.project.checks.suspect import Suspect
from workbench.project.recordings.utterance import Utterance

NO_SUGGESTION = "it has no suggestion"
STALE = "the place was edited after the suggestion was made"
OVERLAPS = "it overlaps the suggestion of a worse suspect"


@dataclass(frozen=True)
class Mended:
    utterance: Utterance
    applied: tuple[Suspect, ...]
    """The suspects whose suggestions the utterance now follows. Neighbours may share one, which is applied once."""
    skipped: tuple[tuple[Suspect, str], ...]
    """The other suspects, each with the reason: `NO_SUGGESTION`, `STALE` or `OVERLAPS`."""


def with_suggestions(utterance: Utterance, suspects: Iterable[Suspect]) -> Mended:
    """Returns the utterance with the suggestions of these suspects of it applied, the worst suspect's first."""
    mended, applied, skipped, followed = utterance, [], [], set[Suggestion]()
    for suspect in sorted(suspects, key=lambda suspect: (-suspect.score, suspect.start)):
        suggestion = suspect.suggestion
        if suggestion is None:
            skipped.append((suspect, NO_SUGGESTION))
        elif suggestion in followed:
            applied.append(suspect)
        elif not suggestion.fits(utterance):
            skipped.append((suspect, STALE))
        elif not suggestion.fits(mended):
            skipped.append((suspect, OVERLAPS))
        else:
            mended = suggestion.applied_to(mended)
            followed.add(suggestion)
            applied.append(suspect)
    return Mended(mended, tuple(applied), tuple(skipped))
