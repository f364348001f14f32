import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import workbench
from tests.text.ssml.test_parsing import random_markup
from workbench.dsp.pitch.tracking import track_pitch
from workbench.engine.narration import pieces
from workbench.engine.overrides import Overrides, Shape
from workbench.engine.pipeline import NothingToSay, Request, narrate
from workbench.engine.preset import builtin_preset
from workbench.engine.report import Report
from workbench.errors import WorkbenchError

TEXT = "Please enter the number of the line."
PRESET = builtin_preset("default")


def spoken(voice, inner, preset=PRESET, **options):
    return list(pieces(voice, f"<speak>{inner}</speak>", preset, **options))


def syntheses(voice, text):
    return list(narrate(voice, Request(text), PRESET, lambda notice: None))


def measured(piece, first, last):
    """The duration, median F0 and level of some words."""
    start, end = round(piece.words[first].start_s * piece.rate), round(piece.words[last].end_s * piece.rate)
    samples = piece.samples[start:end]
    f0_hz = track_pitch(samples, piece.rate)
    return np.array([len(samples), np.median(f0_hz[f0_hz > 0]), np.sqrt(np.mean(samples**2))])


def test_marks_change_no_sample_even_of_a_sentence_with_overrides(voice):
    shaped = replace(voice, overrides={TEXT: Overrides(shapes={(1, 0): Shape(0.4)})})
    words = f"{TEXT} Is it 21?".split()
    marked = spoken(shaped, " ".join(f'<mark name="{at}"/>{word}' for at, word in enumerate(words)))
    plain = syntheses(shaped, " ".join(words))
    assert len(plain[0].samples) != len(syntheses(voice, TEXT)[0].samples)
    for piece, synthesis in zip(marked, plain, strict=True):
        assert np.array_equal(piece.samples, synthesis.samples)
        assert [mark.time_s for mark in piece.marks] == [word.start_s for word in piece.words][: len(piece.marks)]
    assert [len(piece.marks) for piece in marked] == [7, 3]


@pytest.mark.parametrize("preset", ["default", "diphone"])
@pytest.mark.parametrize(
    ("attribute", "factors"),
    [('rate="50%"', (2, 1, 1)), ('pitch="+4st"', (1, 1.26, 1)), ('volume="-6dB"', (1, 1, 0.5))],
)
def test_prosody_changes_what_it_names_and_only_its_own_words(voice, preset, attribute, factors):
    preset = builtin_preset(preset)
    (plain,) = spoken(voice, TEXT, preset)
    (changed,) = spoken(voice, TEXT.replace("the number", f"<prosody {attribute}>the number</prosody>"), preset)
    assert (np.abs(measured(changed, 2, 3) / measured(plain, 2, 3) / factors - 1) < (0.01, 0.04, 0.15)).all()
    assert measured(changed, 5, 6) == pytest.approx(measured(plain, 5, 6), rel=0.04)


def test_emphasis_is_longer_higher_and_louder(voice):
    (plain,), (changed,) = (
        spoken(voice, TEXT.replace("number", each)) for each in ("number", "<emphasis>number</emphasis>")
    )
    assert (measured(changed, 3, 3) > 1.05 * measured(plain, 3, 3)).all()


def test_loud_speech_never_clips_and_says_so(voice):
    (piece,) = spoken(voice, f'<prosody volume="+40dB">{TEXT}</prosody>')
    assert np.abs(piece.samples).max() < 1
    assert [("held between" in each, "clip" in each) for each in piece.notices] == [(True, False), (False, True)]


def test_a_break_is_all_the_silence_between_two_words(demo_folder):
    text = (
        '<speak><break time="1s"/>Press <mark name="a"/><break time="700ms"/><mark name="b"/>one, '
        '<break strength="none"/>now. <prosody rate="2"><break time="2s"/>Thank &#121;ou.</prosody> '
        '<s>日本<mark name="c"/></s></speak>'
    )
    speech = workbench.load_voice(demo_folder).say(text)
    words = speech.words
    gaps_s = [after.start_s - before.end_s for before, after in pairwise(words)]
    assert [words[0].start_s, *gaps_s] == pytest.approx([1, 0.7, 0, 2, 0], abs=0.01)
    assert [text[word.text_start : word.text_end] for word in words] == ["Press", "one", "now", "Thank", "&#121;ou"]
    ends_s = [words[0].end_s, words[1].start_s, len(speech.samples) / speech.rate]
    assert [(mark.name, mark.time_s) for mark in speech.marks] == list(zip("abc", ends_s, strict=True))
    assert speech.notices == ("Cannot speak “日本”.",)


def test_a_question_with_tags_is_one_sentence_that_rises(voice):
    (synthesis,) = syntheses(
        voice, '<speak>Is <emphasis>that</emphasis> <break/> the <sub alias="line">l.</sub>?</speak>'
    )
    assert synthesis.plan.forced_f0 is not None


def test_phonemes_and_letters_replace_their_words(voice):
    (synthesis,) = syntheses(
        voice,
        '<speak><say-as interpret-as="characters">a2</say-as> <phoneme ph="n uw1">the old</phoneme> '
        '<phoneme ph="qq q">go</phoneme> <phoneme alphabet="ipa" ph="ˈniː">日本</phoneme></speak>',
    )
    assert " ".join(synthesis.plan.transcription.phones) == "pau ey t uw n uw g ow n iy pau"
    assert ["of “go” is ignored" in notice for notice in synthesis.notices] == [True]


def test_a_text_of_phones_takes_markup_too(voice):
    (piece,) = spoken(voice, 'n ow <break time="1s"/><mark name="m"/>g ow', is_phones=True)
    assert piece.marks[0].time_s - piece.words[1].end_s == pytest.approx(1, abs=0.01)


def test_times_follow_the_speed_and_reach_the_report(voice):
    (normal,), (fast,) = (list(pieces(voice, TEXT, PRESET, speed=speed)) for speed in (1, 3))
    assert [3 * word.end_s for word in fast.words] == pytest.approx([word.end_s for word in normal.words], abs=0.001)
    report, (first, second) = Report(), syntheses(voice, '<speak>Hello. <mark name="m"/>Goodbye.</speak>')
    report.add(first)
    report.add(second)
    word = report.as_json()["words"][1]
    assert (word["text"], word["text_start"], word["start"] > first.duration_s) == ("goodbye", 30, True)
    assert report.as_json()["marks"] == [{"name": "m", "time": word["start"]}]
    with pytest.raises(WorkbenchError, match="the speed must be"):
        next(pieces(voice, TEXT, PRESET, speed=float("nan")))


def test_random_markup_is_spoken_with_its_words_in_order(voice):
    rng, count = random.Random(7), 0
    for _ in range(60):
        try:
            result = spoken(voice, random_markup(rng))
        except NothingToSay:
            continue
        for piece in result:
            times_s = [time_s for word in piece.words for time_s in (word.start_s, word.end_s)]
            assert times_s == sorted(times_s)
            assert np.abs(piece.samples).max(initial=0) < 1
        count += 1
    assert count > 30
