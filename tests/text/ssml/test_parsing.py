import random

import pytest

from workbench.errors import WorkbenchError
from workbench.formats.sentences import read_numbered_sentences
from workbench.formats.ssml_text import SsmlError
from workbench.speech.reading import phones_of
from workbench.text.languages.english import ENGLISH
from workbench.text.languages.labels_only import LABELS_ONLY
from workbench.text.languages.registry import language_named
from workbench.text.ssml.phonemes import pronunciation_of
from workbench.text.ssml.say_as import said_as
from workbench.text.ssml.splitting import sentences_of
from workbench.text.word_places import word_places


def read(inner, language=ENGLISH):
    return list(sentences_of(f"<speak>{inner}</speak>", language))


def language_of(code):
    if code not in ("en", "ja", "letters"):
        pytest.importorskip("espeakng_loader")
    return language_named(code)


@pytest.mark.parametrize(
    ("inner", "texts"),
    [
        ("One <emphasis>two</emphasis>, <break/> three. Four", ["One two, three.", "Four"]),
        ("\n A\n <emphasis>\n  b\n </emphasis>\n c\n", ["A b c"]),
        ("Title\n\nText", ["Title", "Text"]),
        ("<p><s>No. Stop</s><s>go</s></p>on", ["No. Stop", "go", "on"]),
        ("un<mark name='m'/>tied<break/>up", ["untied up"]),
        ("the <sub alias='World Wide Web'>WWW</sub>'s end", ["the World Wide Web's end"]),
        ("&lt;&#65;&#x42;&amp;<![CDATA[<&]]><!-- no --><metadata>no<a>no</a></metadata>", ["<AB&<&"]),
        ("In <phoneme ph='s ey n t'>Sto. Juan</phoneme> now", ["In Sto Juan now"]),
    ],
)
def test_only_p_s_and_the_text_itself_end_sentences(inner, texts):
    assert [each.text for each in read(inner)] == texts


def test_only_text_that_opens_with_speak_is_ssml():
    assert [each.text for each in sentences_of("<speaker> & co", ENGLISH)] == ["<speaker> & co"]
    declared = '\ufeff <?xml version="1.0" encoding="latin-1"?>\n<speak xml:lang="en-GB" xmlns="x">Café</speak>'
    assert [(each.text, each.notices) for each in sentences_of(declared, ENGLISH)] == [("Café", ())]


@pytest.mark.parametrize(
    ("source", "line", "column", "cause"),
    [
        ("\n<speak>é日\r\n é<b></speak>", 3, 8, "</b> was expected"),
        ("<speak>a & b</speak>", 1, 11, "&amp;"),
        ("<speak>a &nbsp;</speak>", 1, 10, "entities"),
        ("<speak>a", 1, 9, "</speak> was expected"),
        ("<speak>\udc80</speak>", 1, 8, "well-formed"),
        ("<speak/>more", 1, 9, "nothing may follow"),
        ('<?xml version="1.0"?>\n<!DOCTYPE speak [<!ENTITY a "b">]><speak>&a;</speak>', 2, 1, "doctypes"),
        ('<?xml version="1.0"?><html/>', 1, 22, "must be <speak>"),
        ("<speak>" + "<s>" * 60, 1, 155, "50 deep"),
        ('<speak><break time="15s"/> <break time="6s"/></speak>', 1, 28, "20 seconds"),
    ],
)
def test_bad_ssml_gets_its_line_and_column(source, line, column, cause):
    with pytest.raises(SsmlError, match=cause) as raised:
        sentences_of(source, ENGLISH)
    assert (raised.value.line, raised.value.column) == (line, column)


@pytest.mark.parametrize(
    ("outer", "inner", "field", "value"),
    [
        ('rate="200%"', 'rate="-25%"', "rate", 1.5),
        ('rate="0.5"', 'rate="default"', "rate", 1),
        ('pitch="+12st"', 'pitch="-25%"', "pitch", 1.5),
        ('pitch="200Hz"', 'pitch="+10Hz"', "pitch_hz", 210),
        ('volume="-20dB"', 'volume="+100%"', "gain", 0.2),
        ('volume="50"', 'volume="+10"', "gain", 0.6),
        ('volume="silent"', 'volume="+6dB"', "gain", 0),
    ],
)
def test_prosody_nests(outer, inner, field, value):
    (sentence,) = read(f"<prosody {outer}>a <prosody {inner}>b</prosody></prosody> c")
    assert getattr(sentence.style_at(2, 3), field) == pytest.approx(value)
    assert sentence.style_at(0, 1) != sentence.style_at(4, 5)


@pytest.mark.parametrize(
    ("inner", "notice"),
    [
        ("<amazon:effect name='x'>word</amazon:effect>", "<amazon:effect> is not supported"),
        ("<prosody rate='nan'>word</prosody>", "rate=“nan”"),
        ("<prosody contour='(0%,+2st)'>word</prosody>", "attribute contour"),
        ("<sub>word</sub>", "no alias"),
        ("<s xml:lang='fr'>word</s>", "read as English"),
        ("<say-as interpret-as='date'>word</say-as>", "does not fit"),
        ("<say-as interpret-as='song'>word</say-as>", "does not know"),
    ],
)
def test_what_is_not_understood_is_read_with_a_notice(inner, notice):
    (sentence,) = read(inner)
    assert sentence.text == "word"
    assert notice in " ".join(sentence.notices)


@pytest.mark.parametrize(
    ("code", "kind", "form", "text", "said"),
    [
        ("en", "cardinal", "", "-1984.5", "minus one thousand nine hundred eighty four point five"),
        ("en", "ordinal", "", "XXI", "twenty first"),
        ("en", "digits", "", "101", "one zero one"),
        ("en", "date", "dmy", "2/3/1999", "March second nineteen ninety nine"),
        ("en", "date", "", "2/30/1999", None),
        ("en", "time", "", "14:05", "fourteen oh five"),
        ("en", "telephone", "", "(55) 01", "five five, zero one"),
        ("en", "fraction", "", "1+3/4", "one and three quarters"),
        ("ja", "date", "", "2024-03-01", "2024年3月1日"),
        ("ja", "time", "", "2:30pm", "14時30分"),
        ("de", "date", "", "3.10.1990", "dritter Oktober 1990"),
        ("fr", "ordinal", "", "2", "deuxième"),
        ("ru", "date", "", "3.10.1990", None),
        ("letters", "ordinal", "", "2", None),
    ],
)
def test_say_as_says_what_a_language_can_and_admits_the_rest(code, kind, form, text, said):
    words, notice = said_as(kind, form, text, language_of(code))
    assert (words, bool(notice)) == (said or text, said is None)


@pytest.mark.parametrize(
    ("code", "alphabet", "written", "phones", "stresses"),
    [
        ("en", "ipa", "təˈmɑːtoʊ", "t ax m aa t ow", [0, 1, 0]),
        ("en", "ipa", "ˈt͡ʃɜːrtʃ", "ch er ch", [1]),
        ("en", "ipa", "ˈpɒthoʊl", "p aa t hh ow l", [1, 0]),
        ("en", "", "HH AH0 L OW1", "hh ax l ow", [0, 1]),
        ("ja", "ipa", "toːkʲoː", "t o o ky o o", [0, 0, 0, 0]),
    ],
)
def test_phonemes_are_ipa_or_the_voices_own(code, alphabet, written, phones, stresses):
    language = language_of(code)
    said, notices = pronunciation_of(written, alphabet, language, language.standard_phoneset)
    assert (" ".join(phones_of(said)), [each.stress for each in said], notices) == (phones, stresses, [])


@pytest.mark.parametrize(
    ("code", "text", "written"),
    [
        ("en", "“Dr. Lee” paid $5 million, 2 two-fold.", "Dr Lee paid $5 million million 2 two fold"),
        ("it", "Ho 21 gatti, e 21 cani.", "Ho 21 gatti e 21 cani"),
        ("letters", "Cafe\u0301, ČAJ!", "Cafe\u0301 ČAJ"),
        ("ja", "猫が25匹、います。", "猫 が 25 25 25 匹 い ます"),
    ],
)
def test_each_word_is_found_where_it_was_written(code, text, written):
    if code == "ja":
        pytest.importorskip("haqumei")
    language = language_of(code)
    phoneset = language.starting_phoneset([text])

    def reading(text):
        return language.read_text(text, phoneset, {})

    assert [text[slice(*place)] for place in word_places(text, reading(text).words, reading)] == written.split()


def test_a_document_in_a_list_of_sentences_counts_as_one_line(tmp_path):
    path = tmp_path / "lines.txt"
    path.write_text('One.\n<?xml version="1.0"?>\n<speak>\na|b\n</speak>\n\n<speak>open\n<speak>c</speak>\nTwo.\n')
    assert [number for number, _ in read_numbered_sentences(path)] == [1, 2, 7, 8, 9]


TEXTS = [
    "the cat",
    " ",
    ". ",
    "?",
    "\n\n",
    "1984",
    "3/4",
    "12:30",
    "é日😀",
    "&amp;",
    "&#10;",
    "$5",
    "A",
    "-",
    "XIV",
    "",
]
VALUES = ["", "0", "-1", "2s", "300ms", "+3st", "999999999%", "-99dB", "x-slow", "none", "1e999", "strong", "ˈkæt", "k"]
KINDS = ["characters", "cardinal", "ordinal", "digits", "date", "time", "telephone", "fraction"]
TAGS = {"break": ["time", "strength"], "prosody": ["rate", "pitch", "range", "volume"], "emphasis": ["level"]}
TAGS |= {"phoneme": ["ph"], "say-as": ["format"], "sub": ["alias"], "p": [], "s": [], "mark": ["name"], "x": ["y"]}


def random_markup(rng, depth=0):
    parts = []
    for _ in range(rng.randrange(1, 5)):
        if depth > 2 or rng.random() < 0.55:
            parts.append(rng.choice(TEXTS))
            continue
        tag = rng.choice(list(TAGS))
        attributes = "".join(f' {key}="{rng.choice(VALUES)}"' for key in TAGS[tag] if rng.random() < 0.8)
        attributes += f' interpret-as="{rng.choice(KINDS)}"' * (tag == "say-as")
        parts.append(f"<{tag}{attributes}>{random_markup(rng, depth + 1)}</{tag}>")
    return "".join(parts)


def test_any_input_gives_sentences_that_point_into_it_or_a_clear_error():
    rng, counts = random.Random(19), [0, 0]
    for _ in range(1500):
        source = f"<speak>{random_markup(rng)}</speak>"
        is_damaged, at = rng.random() < 0.4, rng.randrange(7, len(source))
        if is_damaged:
            source = (
                source[:at] + rng.choice(["", "<", "&", '"', "\0", "\ud800", "]]>"]) + source[at + rng.randrange(3) :]
            )
        try:
            sentences = list(sentences_of(source, rng.choice([ENGLISH, language_named("ja"), LABELS_ONLY])))
        except WorkbenchError as error:
            assert is_damaged or "20 seconds" in str(error)
            assert str(error).startswith("SSML, line ")
            counts[0] += 1
            continue
        counts[1] += 1
        for sentence in sentences:
            assert len(sentence.origins) == len(sentence.text)
            assert all(0 <= start <= end <= len(source) for start, end in sentence.origins)
            assert all(0 <= each.start < each.end <= len(sentence.text) for each in sentence.styles)
    assert min(counts) > 300
