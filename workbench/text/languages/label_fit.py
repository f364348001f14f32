"""How well a phone set fits the labels of a corpus."""

from collections import Counter

from workbench.speech.phoneset import PhoneSet

GOOD_FIT = 0.93
"""With this share of its labels known, a corpus is taken to be labelled in that phone set."""


def label_fit(labels: Counter[str], phoneset: PhoneSet) -> float:
    """Returns the share of the counted labels that are phones or aliases of the set."""
    return sum(count for label, count in labels.items() if phoneset.resolve(label)) / labels.total()
