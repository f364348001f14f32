from dataclasses import replace

import numpy as np
import pytest

from workbench.dsp.framing import frame_count
from workbench.dsp.pitch.marks_f0 import implied_f0
from workbench.engine.models.phrasing import PHRASING_RULE, fit_phrasing
from workbench.engine.models.questions import FEWEST_QUESTIONS, fit_rise, rule_rise
from workbench.engine.overrides import Overrides, Shape, spots_of
from workbench.engine.pipeline import Request, make_plan, speak
from workbench.engine.preset import builtin_preset
from workbench.engine.units.features import FEATURE_COUNT, SEMITONES_PER_LOG
from workbench.engine.units.table import LabelledSpeech
from workbench.speech.phrasing import Juncture
from workbench.speech.reading import Break
from workbench.speech.transcription import transcribe
from workbench.text.languages.english import ENGLISH

DEFAULT, PLAIN = builtin_preset("default"), builtin_preset("plain")
LONG = (
    "The old man who lived at the end of the lane walked down to the harbour every morning before the sun came up "
    "because he liked to watch the fishing boats come home with their heavy nets."
)
RATE = 16_000


def ending_semitones(voice, text, overrides=None):
    _, hz = implied_f0(speak(voice, Request(text, overrides=overrides), DEFAULT).marks, voice.rate)
    return 12 * np.log2(np.median(hz[np.isfinite(hz)][-15:]))


def read(text):
    return ENGLISH.read_text(text, ENGLISH.standard_phoneset, {}).words


def recording(words, last_hz=200.0):
    """Simulated speech with 0.1 s for each phone, at 200 Hz until its last two phones."""
    transcription = transcribe(words)
    bounds, marks = np.arange(len(transcription.tokens) + 1) * RATE // 10, [0]
    while marks[-1] < bounds[-1] - 200:
        marks.append(marks[-1] + round(RATE / (last_hz if marks[-1] >= bounds[-4] else 200)))
    frames = np.zeros((frame_count(int(bounds[-1]), RATE), FEATURE_COUNT), np.float32)
    return LabelledSpeech(transcription, bounds, np.array(marks), frames)


def words_before_pauses(words):
    return [word.text for word in words[:-1] if word.break_after]


@pytest.mark.parametrize("words", ["Is it raining", "Did you get the book", "Really"])
def test_a_yes_or_no_question_ends_above_the_statement(voice, words):
    assert ending_semitones(voice, words + "?") > ending_semitones(voice, words + ".") + 3


def test_another_question_is_spoken_as_the_statement_is(voice):
    asked, stated = (speak(voice, Request("Where is the key" + mark), DEFAULT).samples for mark in "?.")
    assert np.array_equal(asked, stated)


def test_drawn_prosody_wins_over_the_rise(voice):
    spots = spots_of(make_plan(voice, Request("Is it raining?"), DEFAULT).transcription)
    lowered = Overrides(shapes={spot: Shape(semitones=-7) for spot in spots if spot[0] == 2})
    assert ending_semitones(voice, "Is it raining?", lowered) < ending_semitones(voice, "Is it raining?") - 5


def test_plain_neither_rises_nor_pauses(voice):
    plan = make_plan(voice, Request(f"Is it true that {LONG[:-1]}?"), PLAIN)
    assert plan.forced_f0 is None
    assert not words_before_pauses(plan.transcription.words)


def test_the_rise_is_learned_only_from_enough_questions_that_rise(voice):
    def fitted(count, last_hz):
        recordings = [recording(read("Is it raining?"), last_hz)] * count
        return fit_rise(recordings, RATE, ENGLISH, voice.phoneset, voice.models.intonation, 0.1)

    assert np.array_equal(fitted(FEWEST_QUESTIONS - 1, 340), rule_rise(0.1))
    assert np.array_equal(fitted(FEWEST_QUESTIONS, 150), rule_rise(0.1))
    learned = fitted(FEWEST_QUESTIONS, 340) * SEMITONES_PER_LOG
    assert learned[1] == pytest.approx(learned[0], abs=0.5)
    assert learned[-1] > learned[0] + 7


def test_a_long_sentence_breathes_between_its_clauses_and_a_short_one_stays_whole(voice):
    paused = words_before_pauses(make_plan(voice, Request(LONG), DEFAULT).transcription.words)
    assert "up" in paused
    assert set(paused) <= {"lane", "morning", "up"}
    short = make_plan(voice, Request("We stayed at home because it was raining all day."), DEFAULT)
    assert not words_before_pauses(short.transcription.words)


def test_overrides_keep_their_places_after_a_predicted_pause(voice):
    last = len(read(LONG)) - 1
    overrides = Overrides(
        shapes={(last, 1): Shape(duration_s=0.4)}, pronunciations={1: read("unquestionably")[0].pronunciations[0]}
    )
    plan = make_plan(voice, Request(LONG, overrides=overrides), DEFAULT)
    assert [plan.transcription.phones[at] for at in np.flatnonzero(plan.imposed)] == ["eh"]
    untouched = make_plan(voice, Request(LONG), DEFAULT)
    assert words_before_pauses(plan.transcription.words) == words_before_pauses(untouched.transcription.words)


def test_pauses_are_learned_from_the_recordings():
    words = read("The children played in the garden behind the house while their parents cooked the evening meal.")
    said = recording([replace(word, break_after=Break.PHRASE) if word.text == "garden" else word for word in words])
    said = replace(said, transcription=replace(said.transcription, words=words))
    model = fit_phrasing([said] * 200, RATE, ENGLISH)
    assert model.pause_shares[Juncture.PHRASE] > model.pause_shares[Juncture.CLAUSE]
    assert words_before_pauses(model.with_breaks(words, ENGLISH)) == ["garden"]
    assert words_before_pauses(PHRASING_RULE.with_breaks(words, ENGLISH)) == ["house"]
    assert "house" not in words_before_pauses(PHRASING_RULE.with_breaks(words, ENGLISH, joined={9}))
    assert not words_before_pauses(fit_phrasing([recording(words)] * 200, RATE, ENGLISH).with_breaks(words, ENGLISH))
