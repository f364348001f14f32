"""What a label file says about an utterance, whatever its format."""

from dataclasses import dataclass, replace
from pathlib import Path

from workbench.formats.labels.full_context.names import bare_phones, is_full_context
from workbench.formats.labels.full_context.words import words_from_contexts
from workbench.formats.labels.label_file import LabelFile
from workbench.formats.labels.reading import read_label_files, read_labels
from workbench.formats.labels.roles import find_roles, is_word
from workbench.formats.labels.tier_words import words_from_tier
from workbench.speech.labels import Interval, Tier
from workbench.speech.reading import Word


@dataclass(frozen=True)
class PhoneLabels:
    phones: tuple[Interval, ...] = ()
    """Without their contexts, but otherwise as the file spells and times them. Empty if it has no times."""
    words: tuple[Word, ...] = ()
    """Where the file gives syllables or stress. Their phones are spelled as `phones` are, with any stress digit."""
    text: str = ""
    notes: tuple[str, ...] = ()
    """What had to be assumed or overlooked in reading the file."""


def read_phone_labels(path: Path, duration_s: float | None = None, rate: int | None = None) -> PhoneLabels:
    """The recording's length and rate, where known, settle a time unit that is in doubt."""
    return interpret_labels(read_labels(path, duration_s, rate))


def read_master_labels(path: Path) -> dict[str, PhoneLabels]:
    """By the name in each pattern, without "*/" and the suffix. Any other label file gives one, by its own name."""
    return {name: interpret_labels(file) for name, file in read_label_files(path).items()}


def interpret_labels(file: LabelFile) -> PhoneLabels:
    """Returns the phones, words and text that a file's tiers hold."""
    roles = find_roles(file.tiers)
    words_are_annotated = roles.words and any(len(item.label.split()) > 1 for item in roles.words.intervals)
    text = _text(roles.sentence if words_are_annotated else None) or _text(roles.words) or _text(roles.sentence)
    if roles.phones is None:
        return PhoneLabels(text=text, notes=file.notes)
    phones = tuple(
        item if item.label == item.label.strip() else replace(item, label=item.label.strip())
        for item in bare_phones(roles.phones).intervals
    )
    words: tuple[Word, ...] = ()
    if is_full_context(roles.phones.intervals[0].label):
        words = words_from_contexts([item.label for item in roles.phones.intervals], [item.label for item in phones])
    elif roles.words and file.is_timed:
        words = words_from_tier(roles.words.intervals, phones)
    return PhoneLabels(phones if file.is_timed else (), words, text, file.notes)


def _text(tier: Tier | None) -> str:
    labels = (item.label for item in tier.intervals if is_word(item.label)) if tier else ()
    return " ".join(" ".join(labels).split())
