"""Chooses one speaker for the whole corpus, where files have a tier or a voice for each."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from workbench.formats.labels.roles import role_by_name
from workbench.project.corpus.cutting.speakers import SpeakerTier

_NAME_PARTS = re.compile(r"@| - ")


class SpeakerChoice:
    """The speaker whom the user named, or else the one who speaks longest in all the files together."""

    def __init__(self, files: Iterable[Sequence[SpeakerTier]], wanted: str) -> None:
        seconds: dict[str, float] = defaultdict(float)
        own_seconds: dict[str, float] = defaultdict(float)
        named = [tiers for tiers in files if not _is_anonymous(tiers)]
        for tier in (tier for tiers in named for tier in tiers):
            seconds[tier.name] += tier.speech_s
            own_seconds[tier.name] += tier.speech_s if tier.annotates is None else 0
        self.seconds = dict(sorted(seconds.items(), key=lambda item: -own_seconds[item[0]]))
        """How long each named speaker speaks, with the longest first. Tiers such as translations come last."""
        self._is_named_by_user = bool(wanted)
        self.name = next((name for name in self.seconds if not wanted or _is_called(name, wanted)), None)
        """The chosen name. It is None if no file names a speaker, or if none has the wanted name."""
        together = (tiers for tiers in named if any(self._is_chosen(tier) for tier in tiers))
        self._others = {tier.name for tiers in together for tier in tiers if not self._is_chosen(tier)}

    def among(self, tiers: Sequence[SpeakerTier]) -> SpeakerTier | None:
        """Returns the tier to use in one file, or None if only other people speak in it.

        Files may name the same person differently. So where the user named nobody and the chosen name is missing,
        the longest tier is used, unless its name is known from another file to be someone else's.
        """
        if chosen := next(filter(self._is_chosen, tiers), None):
            return chosen
        if self._is_named_by_user and not _is_anonymous(tiers):
            return None
        unknown = (tier for tier in tiers if tier.annotates is None and tier.name not in self._others - {""})
        return max(unknown, key=lambda tier: tier.speech_s, default=None)

    def _is_chosen(self, tier: SpeakerTier) -> bool:
        return self.name is not None and tier.name.casefold() == self.name.casefold()


def shown_name(name: str) -> str:
    return name or "unnamed"


def _is_anonymous(tiers: Sequence[SpeakerTier]) -> bool:
    return len(tiers) == 1 and (not tiers[0].name or role_by_name(tiers[0].name) == "sentence")


def _is_called(name: str, wanted: str) -> bool:
    """Says whether a tier has the wanted name, alone or as a part, as in "tx@Anna" or "Anna - sentences"."""
    name = shown_name(name).casefold().strip()
    return wanted.casefold().strip() in (name, *_NAME_PARTS.split(name))
