from collections import Counter

import pytest

from workbench.speech.phone_symbols import ipa_phone
from workbench.text.espeak.inventory import corpus_phoneset
from workbench.text.espeak.notation import phones_in


@pytest.mark.parametrize(
    ("field", "phones"),
    [
        ("", ""),
        ("ə-", "ə"),
        ('ˈu"', "ʉ"),
        ("ɪ^", "ɪ"),
        ("ja", "j a"),
        ("ss", "sː"),
        ("əl", "ə l"),
        ("aɪɚ", "aɪ ɚ"),
        ("ts.h", "tʂʰ"),
        ("tʃʲ", "tʃʲ"),
    ],
)
def test_a_phoneme_becomes_plain_phones(field, phones):
    assert phones_in(field) == tuple(phones.split())


def test_features_come_from_ipa():
    affricate = ipa_phone("dʒː")
    assert (affricate.kind, affricate.place, affricate.long) == ("affricate", "postalveolar", True)
    assert ipa_phone("n̩").is_nucleus and ipa_phone("tʲ").palatalised and ipa_phone("ẽ").kind == "vowel"
    assert ipa_phone("aɪ").backness < ipa_phone("aʊ").backness


def test_rare_phones_and_those_of_loan_words_are_merged_with_the_nearest():
    phoneset = corpus_phoneset("it", Counter({"a": 900, "i": 900, "f": 900, "dz": 40, "dzː": 2}), Counter({"θ": 50}))
    assert phoneset.names == ("pau", "a", "dz", "f", "i")
    assert phoneset.aliases == {"dzː": "dz", "θ": "f"}
