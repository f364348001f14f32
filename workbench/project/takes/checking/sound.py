"""Checks what can be told from a take's sound alone: its level, its noise, and whether it is whole."""

from collections.abc import Iterator

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.condition.background import Background
from workbench.dsp.condition.damage import dropouts_s, is_clipped
from workbench.dsp.condition.endpoints import Endpoints
from workbench.project.takes.checking.finding import Concern, Finding

_FAR_TOO_QUIET_DB, _QUIET_DB = -30.0, -22.0
"""Of the highest peak, relative to full scale."""
_NOISY_DB, _SLIGHTLY_NOISY_DB, _UNUSABLE_DB = -28.0, -35.0, -18.0
_HUMMING_DB = -36.0
_WORSE_DB = 5.0
_CUT_DB = -30.0
_TURN_UP = "Move closer to the microphone, or turn up its input level."


def peak_db(samples: Floats) -> float:
    """Returns the highest peak in dB relative to full scale."""
    return float(20 * np.log10(np.abs(samples).max(initial=1e-6)))


def check_level(speech: Floats) -> Iterator[Finding]:
    peak = peak_db(speech - speech.mean())
    if is_clipped(speech):
        message = "Too loud: the sound is distorted. Turn down the microphone's input level, or move back a little."
        yield Finding(Concern.TOO_LOUD, message)
    elif peak < _QUIET_DB:
        is_unusable = peak < _FAR_TOO_QUIET_DB
        opening = "Too quiet" if is_unusable else "Rather quiet"
        yield Finding(Concern.TOO_QUIET, f"{opening}: the peaks reach only {peak:.0f} dB. {_TURN_UP}", is_unusable)


def check_background(heard: Background, usual: Background | None = None) -> Iterator[Finding]:
    """Finds noise and hum. What the earlier recordings have as well only brings advice, unless it is very loud."""
    if heard.hum_db > _HUMMING_DB:
        message = (
            f"There is mains hum at {heard.hum_hz:.0f} Hz. "
            "Move the microphone and its cable away from power supplies, or run the computer on its battery."
        )
        yield Finding(Concern.HUM, message, not usual or heard.hum_db > min(usual.hum_db + _WORSE_DB, _UNUSABLE_DB))
    # Hum raises the measure of noise too.
    if heard.noise_db > _SLIGHTLY_NOISY_DB and (heard.hum_db <= _HUMMING_DB or heard.noise_db > heard.hum_db + 12):
        limit_db = min(max(_NOISY_DB, usual.noise_db + _WORSE_DB), _UNUSABLE_DB) if usual else _NOISY_DB
        is_refused = heard.noise_db > limit_db
        if is_refused or not usual or heard.noise_db > usual.noise_db + _WORSE_DB:
            message = (
                f"{'Too noisy' if is_refused else 'A little noisy'}: the background is only "
                f"{max(-heard.noise_db, 0):.0f} dB below your voice. Turn off fans, shut the window, or move closer."
            )
            yield Finding(Concern.NOISE, message, is_refused)


def check_whole(speech: Floats, rate: int, ends: Endpoints, overflows: int) -> Iterator[Finding]:
    """Finds speech that is cut off, has holes in it, or has a key's click in it."""
    if overflows or dropouts_s(speech, rate):
        message = "Part of the sound dropped out. Close other programs, check the microphone's cable, and record again."
        yield Finding(Concern.DROPOUT, message)
    if ends.edges_db[0] > _CUT_DB:
        yield Finding(Concern.CUT_OFF, "The start is cut off. Start recording, wait a moment, and then speak.")
    if ends.edges_db[1] > _CUT_DB:
        yield Finding(Concern.CUT_OFF, "The end is cut off. Finish the sentence, wait a moment, and then stop.")
    if ends.has_click and max(ends.edges_db) <= _CUT_DB:
        message = "The key clicked while you were speaking. Leave a moment between the key and your words."
        yield Finding(Concern.CLICK, message)
