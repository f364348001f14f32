"""What the module says for characters, keys, capitals and odd input, and when."""

import io
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from workbench.engine.pipeline import Request, make_plan, split_request
from workbench.engine.preset import builtin_preset
from workbench.speechd import speaker as speaker_module
from workbench.speechd.message import IndexMark, Kind, Message, Sound
from workbench.speechd.pacing import fast_durations
from workbench.speechd.protocol import Module
from workbench.speechd.speaker import Speaker
from workbench.speechd.wording import Wording


@pytest.fixture(scope="module")
def speaker(voice):
    return Speaker({"demo": (voice, builtin_preset("default"))})


def parts(speaker, text, kind=Kind.TEXT, **chosen):
    return list(speaker.speak(Message(kind, text, chosen), lambda: None))


def length(sounds):
    return sum(len(each.samples) for each in sounds if isinstance(each, Sound))


@pytest.mark.parametrize(
    ("kind", "text", "chosen", "expected"),
    [
        (Kind.CHARACTER, "space", {}, "space"),
        (Kind.CHARACTER, "B", {"cap_let_recogn": "spell"}, "capital b"),
        (Kind.CHARACTER, "é", {}, "e with acute"),
        (Kind.CHARACTER, "&", {}, "ampersand"),
        (Kind.KEY, "control_alt_delete", {}, "control alt delete"),
        (Kind.KEY, "kp--", {}, "keypad dash"),
        (Kind.KEY, "shift_prior", {}, "shift page up"),
        (Kind.SOUND_ICON, "new-mail", {}, "new mail"),
        (Kind.TEXT, "<speak>be 2</speak>", {"spelling_mode": "on"}, "b e two"),
        (Kind.TEXT, "<speak>yes; no*</speak>", {"punctuation_mode": "some"}, "yes no star"),
        (Kind.TEXT, "<speak>yes; no!</speak>", {"punctuation_mode": "most"}, "yes semicolon no"),
        (Kind.TEXT, "<speak>no!</speak>", {"punctuation_mode": "all"}, "no exclamation mark"),
        (Kind.TEXT, "<speak>a ☃ here</speak>", {}, "a snowman here"),
    ],
)
def test_words(voice, kind, text, chosen, expected):
    ssml = Wording(Message(kind, text, chosen), lambda each: each != "☃", True).ssml()
    plans = [make_plan(voice, each, builtin_preset("default")) for each in split_request(Request(ssml), voice.language)]
    assert " ".join(word.text.lower() for plan in plans for word in plan.transcription.words) == expected


def test_a_tone_shows_a_capital(speaker):
    small, capital = (parts(speaker, letter, Kind.CHARACTER, cap_let_recogn="icon") for letter in "bB")
    assert length(capital) > length(small)
    assert all(isinstance(each, Sound) for each in capital)


@pytest.mark.parametrize("rate", ["0", "80"])
def test_a_mark_comes_where_its_word_begins(speaker, rate):
    spoken = parts(speaker, '<speak>Please enter the number <mark name="m"/>please enter the number</speak>', rate=rate)
    assert length(spoken[: [type(each) for each in spoken].index(IndexMark)]) / length(spoken) == pytest.approx(
        0.45, abs=0.12
    )


def test_a_sentence_that_fails_is_a_tone_and_the_rest_is_spoken(speaker, monkeypatch):
    real = speaker_module.speak
    monkeypatch.setattr(speaker_module, "speak", lambda *given: 1 / 0 if "Bad" in given[1].text else real(*given))
    tone, mark, *rest = parts(speaker, '<speak>Bad <mark name="m"/>one. Good one.</speak>')
    assert (len(tone.samples), mark) == (0.15 * tone.rate, IndexMark("m"))
    assert length(rest) > 0.3 * tone.rate


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(["<speak>", "</speak>", "<", "&", "&#0;", '<mark name="', '"/>', "<s>"]) | st.text()))
def test_words_are_heard_whatever_follows_them(speaker, fragments):
    assert length(parts(speaker, "Please wait " + "".join(fragments)[:40])) > 0.4 * 16000


def test_fast_speech_spares_short_phones():
    durations = np.array([0.2, 0.04, 0.2])
    pause, short, long = fast = fast_durations(durations, np.array([True, False, False]), 3)
    assert fast.sum() == pytest.approx(durations.sum() / 3)
    assert short > 0.04 / 3
    assert pause < long < 5 * short


def test_a_stop_does_not_wait_for_synthesis():
    begun, released = threading.Event(), threading.Event()

    class Stuck:
        def warm_up(self):
            pass

        def speak(self, message, check):
            begun.set()
            released.wait()
            yield Sound(np.zeros(100), 16000)

    def commands():
        yield from (b"INIT\n", b"SPEAK\n", b"\xff\n", b".\n")
        assert begun.wait(60)
        yield from (b"STOP\n", b"STOP\n", b"NONSENSE\n")

    replies = io.BytesIO()
    Module(commands(), replies, Stuck).run()
    released.set()
    assert [line[:3] for line in replies.getvalue().splitlines()[-3:]] == [b"701", b"703", b"300"]
