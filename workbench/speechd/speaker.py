"""Speaks a message with one of the installed voices.

Someone who cannot see the screen must always hear something. Markup that is malformed is left out, a sentence
without words has its characters named, and what cannot be spoken at all is a low tone.
"""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from workbench.engine.pipeline import NothingToSay, Request, speak, split_request
from workbench.engine.preset import Preset
from workbench.engine.timing import times_of
from workbench.engine.voice import Voice
from workbench.engine.waveform.synthesis import Synthesis
from workbench.errors import WorkbenchError
from workbench.formats.ssml_text import is_ssml
from workbench.speechd.installed import read_installed
from workbench.speechd.message import IndexMark, Kind, Message, Sound
from workbench.speechd.pacing import paced
from workbench.speechd.wording import CAPITAL_MARK, Wording

_log = logging.getLogger(__name__)
_CAPITAL_TONE, _FAILURE_TONE = (1200, 0.04), (220, 0.15)
"""The frequency in hertz and the length in seconds of each tone."""
_TRIAL = Message(Kind.TEXT, '<speak>A, <mark name="m"/>b, 12 zorblat?</speak>', {"rate": "50", "pitch": "10"})


class Speaker:
    def __init__(self, voices: Mapping[str, tuple[Voice, Preset]]) -> None:
        self._voices = dict(voices)
        self._can_read = lru_cache(maxsize=1 << 14)(self._has_words)

    @staticmethod
    def installed_in(folder: Path) -> "Speaker":
        return Speaker(read_installed(folder))

    def voices(self) -> list[tuple[str, str]]:
        """Returns the name and the language of each voice."""
        return [(name, _language_tag(voice)) for name, (voice, _) in self._voices.items()]

    def try_voices(self) -> None:
        """Has each voice speak, which loads all that it needs. Raises an error if one cannot."""
        for voice, preset in self._voices.values():
            voice.language.prepare()
            reading = _Reading(voice, preset, _TRIAL, lambda: None)
            # Not every voice can read Latin letters, but each can say its own phones.
            list(reading.parts(speak(voice, Request(" ".join(voice.phoneset.names[:6]), is_phones=True), preset)))
            with suppress(NothingToSay):
                list(reading.text(_TRIAL.text))

    def warm_up(self) -> None:
        try:
            self.try_voices()
        except Exception:
            _log.exception("A voice cannot speak.")

    def speak(self, message: Message, check: Callable[[], None]) -> Iterator[Sound | IndexMark]:
        """Yields a message's sounds and marks in order. It calls `check` often, which may raise to end it."""
        name = self._chosen(message)
        voice, preset = self._voices[name]
        if message.pitch_range != 1:
            wider = replace(preset.render, pitch_range=preset.render.pitch_range * message.pitch_range)
            preset = replace(preset, render=wider)
        reading = _Reading(voice, preset, message, check)
        try:
            yield from reading.whole(Wording(message, partial(self._can_read, name), voice.language.code == "en"))
        except Exception:
            _log.exception("A message could not be spoken.")
            yield reading.tone(*_FAILURE_TONE)

    def _chosen(self, message: Message) -> str:
        """Returns the voice that is asked for by name, or else the first in the language, or else the very first."""
        name, language = (message.settings.get(key, "").casefold() for key in ("synthesis_voice", "language"))
        language = language.replace("_", "-")

        def fit(voice: tuple[str, str]) -> tuple[bool, ...]:
            return voice[0].casefold() == name, voice[1] == language, voice[1].split("-")[0] == language.split("-")[0]

        return max(self.voices(), key=fit)[0]

    def _has_words(self, name: str, character: str) -> bool:
        voice = self._voices[name][0]
        return bool(voice.language.read_text(character, voice.phoneset, voice.lexicon).words)


@dataclass
class _Reading:
    """One message as one voice reads it."""

    voice: Voice
    preset: Preset
    message: Message
    check: Callable[[], None]
    has_sounded: bool = False

    def whole(self, wording: Wording) -> Iterator[Sound | IndexMark]:
        for request in self._sentences(wording):
            try:
                yield from self.parts(self._synthesis(request))
                continue
            except NothingToSay:
                is_lost = any(map(str.isalnum, request.text))
            except Exception:
                _log.exception("A sentence could not be spoken.")
                is_lost = True
            if is_lost:
                yield self.tone(*_FAILURE_TONE)
            marks = request.sentence.marks if request.sentence else ()
            yield from (IndexMark(mark.name) for mark in marks if mark.name != CAPITAL_MARK)
        if not self.has_sounded and (names := wording.by_name()):
            yield from self.text(names)

    def text(self, ssml: str) -> Iterator[Sound | IndexMark]:
        for request in split_request(Request(ssml), self.voice.language):
            yield from self.parts(self._synthesis(request))

    def parts(self, synthesis: Synthesis) -> Iterator[Sound | IndexMark]:
        """Yields a sentence's sound at the message's speed, pitch and volume, cut at its marks."""
        speech = paced(synthesis, self.message.speed, self.message.pitch, starts_at_once=not self.has_sounded)
        samples, done = speech.samples * self.message.gain, 0
        self.has_sounded = True
        for mark in times_of(synthesis)[1] if synthesis.plan.sentence and synthesis.plan.sentence.marks else ():
            at = speech.sample_at(mark.time_s * synthesis.rate)
            yield Sound(samples[done:at], synthesis.rate)
            yield self.tone(*_CAPITAL_TONE) if mark.name == CAPITAL_MARK else IndexMark(mark.name)
            done = at
        yield Sound(samples[done:], synthesis.rate)

    def tone(self, frequency_hz: float, duration_s: float) -> Sound:
        self.has_sounded = True
        times_s = np.arange(round(duration_s * self.voice.rate)) / self.voice.rate
        level = 0.25 * self.message.gain * np.sin(np.pi * times_s / duration_s)
        return Sound(level * np.sin(2 * np.pi * frequency_hz * times_s), self.voice.rate)

    def _sentences(self, wording: Wording) -> Iterator[Request]:
        try:
            if is_ssml(ssml := wording.ssml()):
                return split_request(Request(ssml), self.voice.language)
        except WorkbenchError:
            # The cause is not logged, because it may quote what was on the screen.
            _log.warning("A message's SSML is malformed, so only its text and marks are used.")
        return split_request(Request(wording.plain_ssml()), self.voice.language)

    def _synthesis(self, request: Request) -> Synthesis:
        self.check()
        return speak(self.voice, request, self.preset, lambda *_: self.check())


def _language_tag(voice: Voice) -> str:
    """Returns the voice's language, which is undetermined for one that reads by letters or by a dictionary."""
    code = voice.language.code
    return code if len(code.split("-")[0]) <= 3 else "und"
