import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.material import shared
from workbench.errors import WorkbenchError
from workbench.formats.phoneset_file import builtin_phoneset
from workbench.formats.sentences import read_sentences
from workbench.speech.reading import Break, phones_of
from workbench.text.japanese import analyser
from workbench.text.japanese.splitting import MAX_CHARACTERS
from workbench.text.languages.japanese import JAPANESE
from workbench.text.lexicon import format_pronunciation, parse_pronunciation

pytest.importorskip("haqumei")
JA = builtin_phoneset("ja")


def read(text, **entries):
    return JAPANESE.read_text(
        text, JA, {word: parse_pronunciation(kana, JAPANESE, JA) for word, kana in entries.items()}
    )


def said(words):
    return " ".join(phone for word in words for phone in phones_of(word.pronunciations[0]))


def pitch(words):
    return [mora.stress for word in words for mora in word.pronunciations[0]]


def variants(word):
    return {" ".join(phones_of(variant)) for variant in word.pronunciations}


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("私は学校へ", "w a t a sh i w a g a cl k o o e"),
        ("300円", "s a N by a k u e N"),
        ("ﾊﾟﾝです", "p a N d e s U"),
        ("CD", "sh i i d i i"),
    ],
)
def test_phones(text, phones):
    assert said(read(text).words) == phones


@pytest.mark.parametrize(("text", "expected"), [("箸が", [1, 0, 0]), ("橋が", [0, 1, 0]), ("桜が", [0, 2, 2, 2])])
def test_accent_spans_the_phrase(text, expected):
    words = read(text).words
    assert pitch(words) == expected
    assert [(word.starts_group, word.is_function) for word in words] == [(True, False), (False, True)]


def test_breaks_and_unspoken():
    reading = read("はい、猫。犬？😀")
    assert [word.break_after for word in reading.words] == [Break.PHRASE, Break.SENTENCE, Break.QUESTION]
    assert reading.unspoken == ("😀",)


def test_a_recording_may_have_either_voicing():
    assert variants(read("北").words[0]) == {"k I t a", "k i t a"}


@pytest.mark.parametrize(
    ("text", "kana", "phones"),
    [
        ("交通", "こうつう", "k o o ts u u"),
        ("思う", "おもう", "o m o u"),
        ("〜位", "い", "i"),
        ("母は", "ははは", "h a h a w a"),
        ("", "ねこ", "n e k o"),
        ("今日は雨", "こんにちはあめ", "k o N n i ch i w a a m e"),
    ],
)
def test_kana_decides_the_phones(text, kana, phones):
    assert said(JAPANESE.read_transcript(text, kana, JA, {})) == phones


def test_text_gives_the_accent_and_kana_the_variants():
    assert pitch(JAPANESE.read_transcript("箸", "はし", JA, {})) == [1, 0]
    assert pitch(JAPANESE.read_transcript("橋", "はし", JA, {})) == [0, 1]
    assert variants(*JAPANESE.read_transcript("先生", "せんせい", JA, {})) == {"s e N s e e", "s e N s e i"}


def test_lexicon_takes_the_longest_match():
    assert said(read("東京大学は", 東京="ア", 東京大学="ト'ーダイ").words) == "t o o d a i w a"
    assert pitch(read("橋が", 橋="ハ'シ").words) == [1, 0, 0]
    assert said(read("学校", 学="ア").words) == "g a cl k o o"
    assert said(read("ＡＩは", ai="あい").words) == "a i w a"


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("ハ'シ", "h a1 . sh i0"),
        ("きって", "k I0 . cl2 . t e2"),
        ("K O N N I CH I", "k o . N . n i . ch i"),
        ("k i q t e:", "k i . cl . t e . e"),
    ],
)
def test_typed_pronunciations(typed, shown):
    assert format_pronunciation(parse_pronunciation(typed, JAPANESE, JA), JAPANESE, JA) == shown
    assert parse_pronunciation(shown, JAPANESE, JA) == parse_pronunciation(typed, JAPANESE, JA)


@pytest.mark.parametrize("typed", ["橋し", "'ハシ", "ハ'シ'", "ー"])
def test_bad_kana_is_refused(typed):
    with pytest.raises(WorkbenchError):
        parse_pronunciation(typed, JAPANESE, JA)


@pytest.mark.parametrize("pair", ["I i", "U u", "py p", "ty t", "dy d", "v b", "kw k", "gw g", "fy f", "N n"])
def test_a_missing_phone_backs_off_to_its_neighbour(pair):
    missing, neighbour = pair.split()
    assert JA.nearest(missing, set(JA.names) - {missing}) == neighbour


def test_text_is_read_in_the_phones_that_are_left():
    fewer = replace(JA, phones=tuple(phone for phone in JA.phones if phone.name not in ("I", "v")))
    assert (
        said(JAPANESE.read_text("北ヴ", fewer, {"ヴ": parse_pronunciation("ヴ", JAPANESE, JA)}).words) == "k i t a b u"
    )


def test_sentences():
    text = "「なぜ？」と聞いた。3.5倍だ！\n見出し\n「はい。」次"
    assert list(JAPANESE.split_sentences(text)) == ["「なぜ？」と聞いた。", "3.5倍だ！", "見出し", "「はい。」", "次"]


@pytest.mark.parametrize("unit", ["あ", "9", "ー", "っ", "a", "々", "。", "山、"])
def test_long_runs_are_cut_and_read(unit, capfd):
    text = unit * 1500
    parts = list(JAPANESE.split_sentences(text))
    assert "".join(parts) == text
    assert max(map(len, parts)) <= MAX_CHARACTERS
    assert said(JAPANESE.read_transcript(text, "ね" * 700, JA, {})).split() == ["n", "e"] * 700
    assert capfd.readouterr().err == ""


TEXTS = st.text(
    st.characters() | st.sampled_from("あはへうっんーゃヴァゞ々〜日本語一万円019.,、。？「」 aZ\0\ud800"), max_size=40
)


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(TEXTS, TEXTS | st.text("あはへういっんーゃヾ、"))
def test_any_text_gives_whole_words(text, kana):
    for word in (*read(text, 本="ホ'ン", a="ア").words, *JAPANESE.read_transcript(text, kana, JA, {})):
        for variant in word.pronunciations:
            assert variant
            assert all(mora.phones and set(mora.phones) <= set(JA.names[1:]) for mora in variant)


def test_threads_agree():
    texts = [f"{number}匹の猫です。" for number in range(40)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(read, texts)) == list(map(read, texts))


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "haqumei", None)
    analyser._engine.cache_clear()
    with pytest.raises(WorkbenchError, match=r"\[ja\]"):
        JAPANESE.prepare()


def test_a_real_script_is_read_whole(capfd):
    for line in read_sentences(shared("texts", "japanese_ita.txt")):
        reading = read(line)
        assert reading.words and not reading.unspoken, line
    assert capfd.readouterr().err == ""
