"""Overrides stay on their words when a text is read as another number of words."""

import json
from dataclasses import replace

import pytest

from workbench.engine.overrides import Overrides, Shape
from workbench.engine.pipeline import Request, make_plan
from workbench.engine.preset import builtin_preset
from workbench.speech.syllables import english_syllables

MOOSE = english_syllables("m uw1 s")


def plan_with(voice, text, word, words=()):
    stored = Overrides(pronunciations={word: MOOSE}, shapes={(word, 1): Shape(0.3)}, words=words).to_json()
    voice = replace(voice, overrides={text: Overrides.from_json(json.loads(json.dumps(stored)))})
    return make_plan(voice, Request(text), builtin_preset("default"))


def changed_words(plan):
    tokens, words = plan.transcription.tokens, plan.transcription.words
    shaped = [words[token.word].text for token, is_set in zip(tokens, plan.imposed, strict=True) if is_set]
    return [word.text for word in words if word.pronunciations == (MOOSE,)], shaped


@pytest.mark.parametrize(
    ("text", "number"),
    [("Send JSON files now.", 5), ("Read WWII files now.", 5), ("Send NASA files now.", 2), ("Two GIFs files.", 4)],
)
def test_overrides_of_the_first_release_find_their_word(voice, text, number):
    plan = plan_with(voice, text, number)
    assert changed_words(plan) == (["files"], ["files"])
    assert not plan.notices


def test_overrides_follow_their_word_when_the_lexicon_joins_earlier_ones(voice):
    voice = replace(voice, lexicon={"bbc": english_syllables("b iy1 b")})
    plan = plan_with(voice, "The BBC files came in here.", 4, ("the", "b", "b", "c", "files", "came", "in", "here"))
    assert changed_words(plan) == (["files"], ["files"])


def test_an_override_whose_word_is_gone_is_reported_and_not_applied(voice):
    plan = plan_with(voice, "Send JSON files now.", 2)
    assert changed_words(plan) == ([], [])
    assert "without “s”" in plan.notices[0]


def test_a_reading_that_cannot_be_reconstructed_is_reported_until_the_words_are_noted(voice):
    plan = plan_with(voice, "Wait 30s for files.", 3)
    assert "right ones" in plan.notices[0]
    assert not plan_with(voice, "Wait 30s for files.", 3, plan.overrides.words).notices
