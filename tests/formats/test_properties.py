"""What is written, in any form that a reader accepts, is what it reads."""

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.formats.samples import saved
from workbench.engine.preset import Preset, all_settings, format_preset, parse_preset
from workbench.engine.targets.plan import parse_phones
from workbench.formats.festvox_phoneset import read_festvox_phones
from workbench.formats.lexicon_file import read_lexicon, write_lexicon
from workbench.formats.phoneset_file import builtin_phoneset, format_phoneset, parse_phoneset
from workbench.formats.sentences import read_sentences
from workbench.speech.phoneset import KINDS, PLACES, Phone, PhoneSet

FEW = settings(max_examples=40)
EN = builtin_phoneset("en")
NAMES = st.text("aN1@:'\"\\=.əあ", min_size=1, max_size=4)
PHONES = st.builds(Phone, NAMES, st.sampled_from(KINDS), st.booleans(), st.sampled_from(PLACES), st.floats(0, 1))
SPOKEN = st.lists(st.sampled_from(EN.names[1:]), min_size=1, max_size=8)


def values_of(setting):
    if setting.choices:
        return st.sampled_from(list(setting.choices))
    if isinstance(setting.default, bool):
        return st.booleans()
    if isinstance(setting.default, int):
        return st.integers(int(setting.low), int(setting.high))
    return st.floats(setting.low, setting.high)


@FEW
@given(st.fixed_dictionaries({key: values_of(setting) for key, setting in all_settings().items()}), st.text())
def test_presets(values, description):
    preset = parse_preset(format_preset(Preset(description=description).changed(values)), "mine")
    assert {key: preset.get(key) for key in values} == values
    assert preset.description == description


@FEW
@given(st.lists(PHONES, min_size=1, max_size=6, unique_by=lambda phone: phone.name), st.text())
def test_phone_sets(phones, name):
    phoneset = PhoneSet(name, (EN.phones[0], *phones), {"other": phones[0].name})
    assert parse_phoneset(format_phoneset(phoneset)) == phoneset


@FEW
@given(st.dictionaries(NAMES, st.booleans(), min_size=1), st.sampled_from([" ", "\r\n\t", " ; (a remark\n"]))
def test_festvox_phone_sets(tmp_path_factory, vowels, gap):
    rows = gap.join(f"({name}{gap}{'+' if is_vowel else '-'})" for name, is_vowel in vowels.items())
    phones = read_festvox_phones(saved(tmp_path_factory.getbasetemp(), f"(defPhoneSet x{gap}((vc + -)){gap}({rows}))"))
    assert {name: phone.kind == "vowel" for name, phone in phones.items()} == vowels


@FEW
@given(st.dictionaries(st.text("aZ1'.,-é橋=@", min_size=1), SPOKEN.map(" ".join)), st.sampled_from([".csv", ".txt"]))
def test_lexicons(tmp_path_factory, entries, suffix):
    write_lexicon(path := tmp_path_factory.getbasetemp() / f"lexicon{suffix}", entries)
    assert {line.word: line.pronunciation for line in read_lexicon(path)} == entries


@FEW
@given(
    st.lists(st.text("ab ,.:?é山", min_size=1).map(lambda text: f"I {text}".strip()), min_size=1),
    st.sampled_from(["{1}", "a{0}: {1}", "a{0}|{1}", "a{0}\t{1}", '( a{0} "{1}" )']),
    st.sampled_from(["\n", "\r\n", "\r", "\n \n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
)
def test_sentence_lists(tmp_path_factory, sentences, layout, line_end, encoding):
    text = line_end.join(layout.format(*numbered) for numbered in enumerate(sentences))
    assert read_sentences(saved(tmp_path_factory.getbasetemp(), text.encode(encoding))) == sentences


@FEW
@given(SPOKEN, st.sampled_from([" ", "\t", " \u3000"]), st.sampled_from([str.upper, str.lower]))
def test_phone_strings(phones, gap, case):
    assert list(parse_phones(case(gap.join(phones)), EN).phones) == ["pau", *phones, "pau"]
