"""Whatever the server sends, the module answers in well-formed lines, and ends each message at most once."""

import io
import re

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from workbench.engine.preset import builtin_preset
from workbench.speechd.message import IndexMark, Kind, Message, Sound
from workbench.speechd.protocol import Module
from workbench.speechd.speaker import Speaker

COMMANDS = b"SPEAK|CHAR|KEY|SOUND_ICON|STOP|PAUSE|SET|AUDIO|LOGLEVEL|LIST VOICES|DEBUG|DEBUG ON|INIT|.|.|.|..|rate=|="
LEVELS = st.sampled_from(["-100", "100", "9" * 5000, "nan", "", "٣", "all", "on", "icon", "spell"])
SETTINGS = ["rate", "pitch", "pitch_range", "volume", "spelling_mode", "punctuation_mode", "cap_let_recogn", "language"]
FRAGMENTS = ["<speak>", "</speak>", '<mark name="m"/>', "<break/>", "A", "&#0;", "_", "-", " ", "\u0301", "ß", "<"]


class Echo:
    """Sends each message's text back as the name of a mark, and a sound whose bytes need escaping."""

    def voices(self):
        return [("demo", "en")]

    def warm_up(self):
        pass

    def speak(self, message, check):
        yield IndexMark(message.text)
        yield Sound(np.array([0x0A7D, 0x7D0A]) / 32767, 16000)


@settings(max_examples=100)
@given(st.lists(st.sampled_from(COMMANDS.split(b"|")) | st.binary(max_size=6), max_size=30))
def test_any_lines_get_well_formed_replies(lines):
    replies = io.BytesIO()
    Module(io.BytesIO(b"\n".join([b"INIT", *lines])), replies, Echo).run()
    written = replies.getvalue().split(b"\n")
    assert written.pop() == b""
    assert all(re.match(rb"[237]\d\d[ -]", line) for line in written)
    turns = b"".join(line[:3] + b" " for line in written if line[:3] in (b"701", b"702", b"703", b"704"))
    assert re.fullmatch(rb"(701 70[234] )*(701 )?", turns)


@settings(max_examples=30)
@given(
    st.sampled_from(Kind),
    st.lists(st.sampled_from(FRAGMENTS) | st.text(max_size=2), max_size=4).map("".join),
    st.dictionaries(st.sampled_from(SETTINGS), LEVELS, max_size=4),
)
def test_any_message_with_any_settings_is_spoken_without_a_failure(voice, caplog, kind, text, chosen):
    caplog.clear()
    parts = list(Speaker({"demo": (voice, builtin_preset("default"))}).speak(Message(kind, text, chosen), lambda: None))
    assert all(np.isfinite(part.samples).all() for part in parts if isinstance(part, Sound))
    assert not [record.exc_text for record in caplog.records if record.exc_info]
