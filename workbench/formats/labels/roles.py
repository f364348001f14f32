"""Tells which tiers hold the phones, the words and the sentence: by name, or else by what they hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from workbench.formats.labels.full_context.names import bare_phones
from workbench.speech.labels import Tier
from workbench.speech.phoneset import is_silence

_ROLE_NAMES = {
    "other": re.compile(r"state|syll|mora|\btones?\b|note|comment|break|accent|speaker$", re.I),
    "phones": re.compile(r"phon|segment|\bsegs?\b|\bphn\b|\bmau\b|音素", re.I),
    "words": re.compile(r"word|\bwrd\b|\bort\b|\bmots?\b|単語", re.I),
    "sentence": re.compile(r"sentence|phrase|utt|\btext|transcri|orth|文", re.I),
}
_NOT_WORDS = frozenset({"<s>", "</s>", "<eps>", "<p:>", "!enter", "!exit", "!null", "sent-start", "sent-end"})
_LONGEST_TYPICAL_PHONE_S = 0.13


@dataclass(frozen=True)
class Roles:
    phones: Tier | None = None
    words: Tier | None = None
    sentence: Tier | None = None


def is_word(label: str) -> bool:
    return not is_silence(label) and label.strip().lower() not in _NOT_WORDS


def role_by_name(name: str) -> str | None:
    """Returns what a tier's name says that it holds: "phones", "words", "sentence", "other", or None."""
    return next((role for role, names in _ROLE_NAMES.items() if names.search(name)), None)


def find_roles(tiers: Sequence[Tier]) -> Roles:
    filled = [tier for tier in tiers if not tier.is_points and any(item.label.strip() for item in tier.intervals)]
    found: dict[str, Tier] = {}
    unnamed = []
    for tier in filled:
        if role := role_by_name(tier.name):
            found.setdefault(role, tier)
        else:
            unnamed.append(tier)
    has_named_phones_and_words = "phones" in found and "words" in found
    for tier in [] if has_named_phones_and_words else sorted(unnamed, key=lambda tier: -len(tier.intervals)):
        found.setdefault(_role_by_content(tier), tier)
    return Roles(found.get("phones"), found.get("words"), found.get("sentence"))


def _role_by_content(tier: Tier) -> str:
    spoken = [item for item in bare_phones(tier).intervals[:24] if not is_silence(item.label)]
    labels = [item.label.strip() for item in spoken]
    if not labels:
        return "phones"
    if 2 * sum(" " in label for label in labels) >= len(labels):
        return "sentence"
    letters = "".join(labels)
    is_ideographic = max(letters) >= "\u3040"
    if len(letters) <= 2.5 * len(labels) and not is_ideographic:
        return "phones"
    typical_s = median(abs(item.end_s - item.start_s) for item in spoken)
    return "phones" if len(labels) > 2 and 0 < typical_s < _LONGEST_TYPICAL_PHONE_S else "words"


def main_tier(tiers: Sequence[Tier]) -> Tier:
    """The one to write to a format that holds only one."""
    roles = find_roles(tiers)
    fullest = max(tiers, key=lambda tier: (not tier.is_points and bool(tier.intervals), len(tier.intervals)))
    return roles.phones or roles.words or roles.sentence or fullest
