"""The phone inside a full-context or triphone name."""

import re
from dataclasses import replace

from workbench.speech.labels import Tier

_QUINPHONE = re.compile(r"[^\s^~]++[\^~]\S[^\s-]*+-(\S[^\s+]*+)\+\S[^\s=]*+=")
_TRIPHONE = re.compile(r"(?:([^\s+-]++)-)?([^\s+-]++)(?:\+([^\s+-]++))?(?:/A:.*)?")


def is_full_context(label: str) -> bool:
    return _QUINPHONE.match(label) is not None


def bare_phones(tier: Tier) -> Tier:
    """A name such as `ax-h` or `a+b` is taken for a biphone only where there are triphones too."""
    if not any("+" in item.label for item in tier.intervals):
        return tier
    triphones = (_TRIPHONE.fullmatch(item.label) for item in tier.intervals)
    has_triphones = any(found and found[1] and found[3] for found in triphones)
    intervals = tuple(replace(item, label=_centre(item.label, has_triphones)) for item in tier.intervals)
    return replace(tier, intervals=intervals)


def _centre(label: str, has_triphones: bool) -> str:
    if found := _QUINPHONE.match(label):
        return found[1]
    return found[2] if has_triphones and (found := _TRIPHONE.fullmatch(label)) else label
