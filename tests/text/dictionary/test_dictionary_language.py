import json
import random
import unicodedata

import pytest

from workbench.errors import WorkbenchError
from workbench.progress import silent
from workbench.speech.phoneset import SILENT_PHONE, Phone, PhoneSet
from workbench.speech.reading import Syllable, Word, phones_of
from workbench.text.dictionary.contents import Dictionary
from workbench.text.dictionary.from_labels import LabelledText, entries_from_labels
from workbench.text.languages.dictionary import dictionary_language
from workbench.text.languages.registry import stored_language


def language_of(entries, labelled=None):
    return dictionary_language().with_dictionary(Dictionary.of(entries, labelled, silent))


def read(language, text, lexicon=None):
    return language.read_text(text, language.dictionary.phoneset, lexicon or {})


def shown(word):
    return " ".join(f"{''.join(each.phones)}{each.stress}{each.tone or ''}" for each in word.pronunciations[0])


@pytest.mark.parametrize(
    ("variant", "expected"),
    [
        ("B AH0 N AE1 N AH2", "bah0 nae1 nah2"),
        ("b a ˈn a n a", "ba0 na1 na0"),
        ("ˌ b a ˈ n a n ˈa", "ba2 na1 na1"),
        ("§0 b a n §1 a §0 n a", "ban0 a1 na0"),
        ("b a n . a1 . n a", "ban0 a1 na0"),
        ("b a1 n a4 n a3", "ba01 na04 na03"),
        ("b a˥˩ n a ˧ n a˥˩", "ba01 na02 na01"),
        ("§3 b a §1 n a", "ba03 na01"),
    ],
)
def test_marks_become_stress_and_tones(variant, expected):
    assert shown(read(language_of({"Banana": [variant]}), "banana").words[0]) == expected


def simulated_word(rng):
    """Returns a word of a made-up language with its phones. A doubled vowel is the stressed one, the last but one."""
    syllables = [(rng.choice("ктмщ"), rng.choice("аоу")) for _ in range(rng.randint(2, 4))]
    sounds = {"к": "k", "т": "t", "м": "m", "щ": "sh t", "а": "a", "о": "o", "у": "u"}
    phones = [f"{sounds[c]} {sounds[v] * (1 + (at == len(syllables) - 2))}" for at, (c, v) in enumerate(syllables)]
    mark = "+" * (rng.random() < 0.2)
    word = "".join(c + mark * (at == len(syllables) - 2) + v for at, (c, v) in enumerate(syllables))
    return word, " ".join(phones)


@pytest.fixture(scope="module")
def learned():
    rng, recordings = random.Random(0), []
    for _ in range(120):
        words, phones = zip(*(simulated_word(rng) for _ in range(5)), strict=True)
        recordings.append(LabelledText(" ".join(words) + ".", f"pau {' '.join(phones)} pau pau".split()))
    recordings.append(LabelledText("какака", list("mumutotomumu")))
    vowels = (Phone(name, "vowel") for name in ("a", "o", "u", "aa", "oo", "uu"))
    phoneset = PhoneSet("custom", (SILENT_PHONE, *vowels, *(Phone(name, "stop") for name in ("k", "t", "m", "sh"))))
    return language_of(entries_from_labels(recordings, phoneset, silent), phoneset)


def test_labels_teach_words_that_the_corpus_lacks(learned):
    rng = random.Random(1)
    pairs = [(read(learned, word).words[0], phones) for word, phones in (simulated_word(rng) for _ in range(100))]
    guessed = [" ".join(phones_of(word.pronunciations[0])) == phones for word, phones in pairs if word.guessed]
    assert len(guessed) > 30
    assert sum(guessed) > 0.9 * len(guessed)


def test_a_text_that_its_labels_do_not_say_teaches_nothing(learned):
    assert "m" not in phones_of(read(learned, "какака").words[0].pronunciations[0])


@pytest.mark.parametrize("text", ["к+отамуко", "ко\u0301тамуко"])
def test_a_stress_mark_is_obeyed(learned, text):
    assert shown(read(learned, text).words[0]) == "koo1 ta0 mu0 ko0"


def test_the_words_of_a_label_file_are_taken_as_they_are(learned):
    word = Word("Кот", ((Syllable(("m", "a")), Syllable(("m", "u"), 1)),))
    recordings, phoneset = [LabelledText("", ["m", "a", "m", "u"], [word])], learned.dictionary.phoneset
    language = language_of(entries_from_labels(recordings, phoneset, silent), phoneset)
    assert shown(read(language, "кот").words[0]) == "ma0 mu1"


def test_digits_and_foreign_letters_are_reported(learned):
    reading = read(learned, "кота 25 wifi котz")
    assert (len(reading.words), reading.unspoken) == (2, ("25", "wifi", "z"))


def test_the_lexicon_goes_first_and_variants_are_kept():
    language = language_of({"été": ["e t e", "e t"], "l'": ["l"], "2": ["d e"], "<unk>": ["spn"]})
    words = read(language, unicodedata.normalize("NFD", "L’été 2")).words
    assert [(word.text, len(word.pronunciations), word.guessed) for word in words] == [
        ("l'", 1, False),
        ("été", 2, False),
        ("2", 1, False),
    ]
    assert shown(read(language, "été", {"été": (Syllable(("t", "e"), 1),)}).words[0]) == "te1"


def test_text_without_spaces_is_split_by_longest_match():
    language = language_of({"中": ["t o1"], "中国": ["t o1 k u2"], "人": ["r e2"], "好": ["h a3"]})
    reading = read(language, "中国人好猫。")
    assert ([word.text for word in reading.words], reading.unspoken) == (["中国", "人", "好"], ("猫",))
    assert read(language, "中国人好", {"人好": (Syllable(("a",)),)}).words[1].text == "人好"


def test_a_stored_dictionary_reads_alike(learned):
    restored = stored_language(json.loads(json.dumps(learned.to_stored())).get)
    assert read(restored, "котамущако кота") == read(learned, "котамущако кота")
    assert restored.fingerprint == learned.fingerprint


@pytest.mark.parametrize(
    "damage", [{"words": "AAAA"}, {"graphones": ["", "a a"]}, {"alignments": 3}, {"phoneset": "[phones]\nx = {}"}]
)
def test_a_damaged_dictionary_is_refused(learned, damage):
    stored = learned.to_stored()
    with pytest.raises(WorkbenchError, match="dictionary is damaged"):
        stored_language((stored | {"dictionary": stored["dictionary"] | damage}).get)
