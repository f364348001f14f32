import shutil
import unicodedata
from collections import Counter

import pytest

from workbench.cli.main import main
from workbench.errors import WorkbenchError
from workbench.speech.reading import Break, Syllable, phones_of
from workbench.text.espeak import library, reader
from workbench.text.languages.registry import language_named, stored_language

pytest.importorskip("espeakng_loader")


def read(code, text, lexicon=None):
    language = language_named(code)
    return language.read_text(text, language.starting_phoneset([text]), lexicon or {})


def phones(word):
    return " ".join(phones_of(word.pronunciations[0]))


def test_words_keep_their_spelling_and_punctuation():
    words = read("en-us", "Out of 21 cats, Dr. Smith took one. Why?").words
    assert " ".join(word.text for word in words) == "out of 21 cats dr smith took one why"
    assert [word.break_after for word in words if word.break_after] == [Break.PHRASE, Break.SENTENCE, Break.QUESTION]
    assert phones(words[2]) == "t w ɛ n t i w ʌ n"
    assert list(language_named("it").split_sentences("Ecco il sig. Rossi. Sì.")) == ["Ecco il sig. Rossi.", "Sì."]


def test_a_word_is_said_as_its_neighbours_ask():
    assert [phones(read("fr", text).words[0]) for text in ("les amis", "les chats")] == ["l e z", "l e"]


def test_a_clause_with_other_word_breaks_is_shared_out_by_its_phones():
    def said(*words):
        return reader.Said(tuple(tuple(map(reader.Sound, word)) for word in words), is_by_rule=False)

    shares = reader._shared_out(said("lezami", "la"), [said("le"), said("ami"), said("la")])
    assert ["".join(sound.phone for sound in share[0]) for share in shares] == ["lez", "ami", "la"]


def test_numbers_are_read_whole():
    assert phones(read("fr", "1 000").words[0]) == "m i l"
    assert phones(read("en-us", "at -5").words[1]).startswith("m aɪ n")
    assert phones(read("en-us", "21st").words[0]).endswith("s t")
    assert sum(phones(word).count("n aɪ n") for word in read("en-us", "0" + "9" * 13).words) == 13


@pytest.mark.parametrize(("code", "text"), [("cmn", "妈麻马骂吗"), ("vi", "ma má mà mả mã mạ")])
def test_tones_are_told_apart_and_are_no_part_of_a_phone(code, text):
    syllables = [word.pronunciations[0][0] for word in read(code, text).words]
    assert len({each.tone for each in syllables} - {0}) == len(syllables) > 4
    assert len({each.phones for each in syllables}) == 1


@pytest.mark.parametrize(("text", "stresses"), [("з+амок", [1, 0]), ("зам+ок", [0, 1]), ("за\u0301мок", [1, 0])])
def test_written_russian_stress_is_followed(text, stresses):
    (word,) = read("ru", text).words
    assert [syllable.stress for syllable in word.pronunciations[0]] == stresses


def test_what_cannot_be_read_is_reported():
    assert read("de", "ein 漢字").unspoken == ("漢字",)
    assert read("ru", "до -5").unspoken == ("-",)


def test_nfd_reads_like_nfc():
    assert read("fr", unicodedata.normalize("NFD", "Un été à Noël")) == read("fr", "Un été à Noël")


def test_the_lexicon_overrides_and_only_rules_guess():
    entry = (Syllable(("k", "ɜː"), 1),)
    words = read("en-us", "colonel blorf Cat", {"cat": entry}).words
    assert [word.guessed for word in words] == [False, True, False]
    assert words[2].pronunciations == (entry,)
    entry = (Syllable(("m", "ɑ"), 1, 2),)
    assert read("cmn", "妈你好马", {"你好": entry}).words[1].pronunciations == (entry,)


def test_only_yes_or_no_questions_rise():
    rises = [language_named("it").rising_ends(read("it", text).words) for text in ("Dove abiti?", "Abiti qui?")]
    assert rises == [set(), {1}]


def test_new_text_uses_only_the_phones_of_the_corpus():
    language = language_named("fr")
    phoneset = language.starting_phoneset(["Bonjour à tous les amis"])
    words = language.read_text("Un week-end de 15 jours", phoneset, {}).words
    assert len(words) == 5 and all(phone in phoneset for word in words for phone in phones(word).split())


def test_labels_in_ipa_are_taken_and_others_refused():
    language = language_named("it")
    phoneset = language.starting_phoneset(["la casa"])
    assert language.with_label_aliases(phoneset, Counter({"ˈa": 50, "k": 50, "ɡ": 1})).aliases == {"ˈa": "a", "ɡ": "k"}
    with pytest.raises(WorkbenchError, match="labels such as AA, which are not espeak-ng's phones for Italian"):
        language.with_label_aliases(phoneset, Counter({"AA": 50, "k": 50}))


def test_an_espeak_whose_phones_have_changed_is_noticed():
    stored = language_named("it").learned_from(["la casa"]).to_stored()
    assert stored_language(stored.__getitem__).notices() == ()
    stored["espeak"]["samples"]["casa"] = "k a ʃ a"
    assert "“casa” was /k a ʃ a/" in stored_language(stored.__getitem__).notices()[0]


def test_a_voice_is_built_and_without_the_extra_still_speaks_phones(small_corpus, tmp_path, monkeypatch, capsys):
    project, voice, sound = (str(tmp_path / name) for name in ("project", "a.voice", "a.wav"))
    new = ["new", project, "--corpus", str(small_corpus), "--language", "en-us"]
    assert main(new) != 0
    assert "move the label files" in capsys.readouterr().err
    shutil.rmtree(small_corpus / "lab")
    for command in (new, ["build", project], ["export", project, "--voice", voice]):
        assert main(command) == 0
    assert main(["say", voice, "Please press 42.", "-o", sound]) == 0

    monkeypatch.setattr(library, "is_installed", lambda: False)
    reader.said.cache_clear()
    assert main(["say", voice, "--phones", "p l iː z", "-o", sound]) == 0
    assert main(["say", voice, "Please.", "-o", sound]) != 0
    assert "voice-workbench[espeak]" in capsys.readouterr().err
    with pytest.raises(WorkbenchError, match=r"voice-workbench\[espeak\]"):
        language_named("it")
