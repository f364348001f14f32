"""Reads the values of SSML's attributes, in the notations of versions 1.0 and 1.1. A bad one raises `ValueError`."""

import re
from dataclasses import replace

from workbench.text.ssml.sentence import Style

RATES, PITCHES, RANGES, GAINS = (0.25, 4.0), (0.5, 2.0), (0.0, 3.0), (0.0, 4.0)
"""The least and the most of each factor."""
STRENGTHS_S = {"none": 0.0, "x-weak": 0.08, "weak": 0.18, "medium": 0.35, "strong": 0.7, "x-strong": 1.2}
EMPHASES = {"strong": (0.78, 3.0, 4.0), "moderate": (0.87, 1.8, 2.5), "none": (1, 0, 0), "reduced": (1.12, -1.0, -3.0)}
"""What each level of emphasis does: its factor on the rate, its semitones and its decibels."""
_NORMAL = ("medium", "default")
_RATES = {"x-slow": 0.5, "slow": 0.75, "fast": 1.4, "x-fast": 2.0} | dict.fromkeys(_NORMAL, 1.0)
_SEMITONES = {"x-low": -6, "low": -3, "high": 3, "x-high": 6} | dict.fromkeys(_NORMAL, 0)
_RANGES = {"x-low": 0.25, "low": 0.6, "high": 1.4, "x-high": 1.8} | dict.fromkeys(_NORMAL, 1.0)
_DECIBELS = {"silent": -float("inf"), "x-soft": -12, "soft": -6, "loud": 3, "x-loud": 6} | dict.fromkeys(_NORMAL, 0)
_QUANTITY = re.compile(r"([+-]?)([0-9]{1,9}(?:\.[0-9]{0,20})?|\.[0-9]{1,20}) ?([a-z%]*)")
_LARGEST_STEP = 200
"""More semitones or decibels than this are far beyond every limit, and could overflow."""


def seconds_of(value: str) -> float:
    _, number, unit = _quantity(value, "s", "ms")
    if number < 0:
        raise ValueError(value)
    return number / 1000 if unit == "ms" else number


def with_rate(style: Style, value: str) -> Style:
    """Takes a name, a factor such as 1.5 or 150%, or a change such as +50%."""
    if value in _RATES:
        return replace(style, rate=_RATES[value])
    is_change, number, unit = _quantity(value, "", "%")
    return replace(style, rate=style.rate * max(is_change + number / (100 if unit else 1), 0))


def with_pitch(style: Style, value: str) -> Style:
    """Takes a name, a frequency, or a change in hertz, semitones or per cent."""
    if value in _SEMITONES:
        return replace(style, pitch=2 ** (_SEMITONES[value] / 12), pitch_hz=0.0)
    is_change, number, unit = _quantity(value, "hz", "st", "%")
    if unit == "hz":
        return replace(style, pitch=style.pitch * is_change, pitch_hz=style.pitch_hz * is_change + number)
    factor = 2 ** (min(number, _LARGEST_STEP) / 12) if unit == "st" else max(is_change + number / 100, 0)
    return replace(style, pitch=style.pitch * factor, pitch_hz=style.pitch_hz * factor)


def with_range(style: Style, value: str) -> Style:
    """Takes a name, or a percentage."""
    if value in _RANGES:
        return replace(style, pitch_range=_RANGES[value])
    is_change, number, _ = _quantity(value, "%")
    return replace(style, pitch_range=style.pitch_range * max(is_change + number / 100, 0))


def with_volume(style: Style, value: str) -> Style:
    """Takes a name, a change in decibels or per cent, or a level or a change on a scale where 100 is normal."""
    if value in _DECIBELS:
        return replace(style, gain=10 ** (_DECIBELS[value] / 20))
    is_change, number, unit = _quantity(value, "db", "%", "")
    if not unit:
        return replace(style, gain=max(style.gain * is_change + number / 100, 0))
    factor = 10 ** (min(number, _LARGEST_STEP) / 20) if unit == "db" else max(is_change + number / 100, 0)
    return replace(style, gain=style.gain * factor)


def bounded(style: Style) -> Style:
    """Keeps a style's numbers finite, however many extremes are nested. The limits proper apply when it is spoken."""
    numbers = (style.rate, style.pitch, style.pitch_hz, style.pitch_range, style.gain)
    rate, pitch, pitch_hz, pitch_range, gain = (min(max(number, -1e6), 1e6) for number in numbers)
    return Style(rate, pitch, pitch_hz, pitch_range, gain, style.emphasis)


def _quantity(value: str, *units: str) -> tuple[bool, float, str]:
    """Returns whether a value has a sign, its number, and its unit."""
    match = _QUANTITY.fullmatch(value)
    if not match or match[3] not in units:
        raise ValueError(value)
    return bool(match[1]), float(match[1] + match[2]), match[3]
