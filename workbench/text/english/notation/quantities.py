"""Rules for all that is written with digits: dates, times, money, measures and plain numbers.

A rule gives words between spaces, where a capital is a letter's name and a comma is a pause, or None to decline.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import TypeAlias

from workbench.text.english.context import word_after, word_before
from workbench.text.english.notation import numbers
from workbench.text.english.notation.decades import is_decade
from workbench.text.english.vocabulary import DETERMINERS, MONTHS, word_set, word_table

Match: TypeAlias = re.Match[str]

CURRENCIES = {
    "$": ("dollar", "dollars", "cent", "cents"),
    "£": ("pound", "pounds", "penny", "pence"),
    "€": ("euro", "euros", "cent", "cents"),
    "¥": ("yen", "yen", "sen", "sen"),
    "₹": ("rupee", "rupees", "paisa", "paise"),
}
_SCALES = word_table("k thousand, m million, mn million, b billion, bn billion, tn trillion")
# The tilde is where the plural ending goes.
_UNITS = word_table(
    "% percent, km kilometer~, m meter~, cm centimeter~, mm millimeter~, nm nanometer~, µm micrometer~, "
    "kg kilogram~, g gram~, mg milligram~, lb pound~, lbs pound~, oz ounce~, mi mile~, yd yard~, ft foot, in inch, "
    "l liter~, L liter~, ml milliliter~, mL milliliter~, gal gallon~, tsp teaspoon~, tbsp tablespoon~, "
    "mph mile~ per hour, km/h kilometer~ per hour, kph kilometer~ per hour, m/s meter~ per second, "
    "mpg mile~ per gallon, h hour~, hr hour~, hrs hour~, min minute~, mins minute~, s second~, sec second~, "
    "ms millisecond~, Hz hertz, kHz kilohertz, MHz megahertz, GHz gigahertz, dB decibel~, kB kilobyte~, "
    "KB kilobyte~, MB megabyte~, GB gigabyte~, TB terabyte~, Mbps megabit~ per second, kbps kilobit~ per second, "
    "V volt~, W watt~, kW kilowatt~, MW megawatt~, kWh kilowatt hour~, mA milliamp~, ° degree~, "
    "°C degree~ celsius, °F degree~ fahrenheit, ¢ cent~, € euro~, £ pound~, $ dollar~, USD dollar~, EUR euro~, "
    "GBP pound~, m² square meter~, km² square kilometer~, m³ cubic meter~, k thousand, bn billion"
)
_MONTH_NAMES = frozenset(MONTHS) | {month[:3] for month in MONTHS} | {"sept"}
_DIALLING = word_set("call dial extension ext. zip pin code")
_BEFORE_YEARS = word_set("in since until by from to of the and")

_NUMBER = r"(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?|\.\d+"
_SHORT_NUMBER = r"(?:\d{1,3}(?:,\d{3}){1,6}(?!\d)|\d{1,18})(?:\.\d{1,18})?(?!\d)|\.\d{1,18}(?!\d)"
UNIT = "|".join(map(re.escape, sorted(_UNITS.keys() - {"in"}, key=len, reverse=True))) + r"|(?<=\d)in|in(?=\. [a-z])"
_MERIDIEM = r" ?([AaPp])(?:\.[Mm]|[Mm])\b"
_MONTH = "|".join(sorted(name.title() for name in _MONTH_NAMES))


def read_quantity(text: str, at: int) -> tuple[str, int] | None:
    """The words for the quantity that starts at a place, and where it ends."""
    for pattern, rule in _rules():
        if (match := pattern.match(text, at)) and (words := rule(match)):
            return words, match.end()
    return None


def _date(year: str, month: int, day: int) -> str | None:
    if not (1 <= month <= 12 and 1 <= day <= 31):
        return None
    spoken_year = numbers.year(int(year)) if len(year) == 4 else numbers.pair(int(year))
    return f"{MONTHS[month - 1]} {numbers.ordinal(day)} , {spoken_year}"


def _iso_date(match: Match) -> str | None:
    return _date(match[1], int(match[3]), int(match[4]))


def _short_date(match: Match) -> str | None:
    first, second, year = int(match[1]), int(match[3]), match[4]
    if match[2] == ".":
        return _date(year, second, first) if len(year) == 4 else None
    return _date(year, first, second) or _date(year, second, first)


def _day_of_month(match: Match) -> str:
    article = "" if word_before(match.string, match.start()).lower() == "the" else "the"
    return f"{article} {numbers.ordinal(int(match[1]))} of"


def _day_after_month(match: Match) -> str | None:
    month = word_before(match.string, match.start()).removesuffix(".")
    if month.lower() not in _MONTH_NAMES or month in ("may", "march", "mar"):
        return None
    return " to ".join(numbers.ordinal(int(day)) for day in match.groups() if day)


def _time(match: Match) -> str:
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    meridiem = f"{match[4].upper()} M" if match[4] else ""
    on_the_hour = "" if meridiem else "o'clock" if 1 <= hour <= 12 else "hundred"
    seconds = f"and {_measured(str(second), 'second~')}" if second else ""
    return f"{numbers.cardinal(hour)} {numbers.pair(minute) if minute else on_the_hour} {seconds} {meridiem}"


def _telephone(match: Match) -> str:
    return "plus " * match[0].startswith("+") + " , ".join(map(numbers.digits, re.findall(r"\d+", match[0])))


def _local_telephone(match: Match) -> str | None:
    is_range = match[0].endswith("00") and match[0][2] == "0"
    return None if is_range else _telephone(match)


def _dialled(match: Match) -> str | None:
    return numbers.digits(match[0]) if word_before(match.string, match.start()).lower() in _DIALLING else None


def _dotted(match: Match) -> str:
    return " dot ".join(map(numbers.amount, match[0].split(".")))


def _is_attributive(match: Match) -> bool:
    """In "a $5 bill" and "a 10 km run" the unit is singular."""
    article = word_before(match.string, match.start()).lower() in ("a", "an")
    return article and match.string.startswith(" ", match.end()) and word_after(match.string, match.end()).isalpha()


def _money(match: Match) -> str:
    one, many, small_one, small_many = CURRENCIES[match[1]]
    if _is_attributive(match):
        many = one
    scale = (match[4] or match[5] or "").lower()
    whole, _, cents = match[2].partition(".")
    if scale or match[3] or len(cents) > 2:
        amounts = " to ".join(numbers.amount(each) for each in (match[2], match[3]) if each)
        return f"{amounts} {_SCALES.get(scale, scale)} {many}"
    change = int(cents.ljust(2, "0"))
    parts = []
    if whole.strip("0") or not change:
        parts.append(f"{numbers.amount(whole or '0')} {one if whole == '1' else many}")
    if change:
        parts.append(f"{numbers.cardinal(change)} {small_one if change == 1 else small_many}")
    return " and ".join(parts)


def _ordinal(match: Match) -> str:
    return numbers.ordinal(int(match[1].replace(",", "")))


def _duration(match: Match) -> str | None:
    """Beside hours or seconds, as in "1m 30s", an "m" is minutes."""
    parts = zip(match.groups(), ("hour~", "minute~", "second~"), strict=True)
    return (
        " ".join(_measured(str(int(count)), unit) for count, unit in parts if count) if match[1] or match[3] else None
    )


def _decade(match: Match) -> str | None:
    if not is_decade(match.string, *match.span()):
        return None
    return numbers.plural(numbers.year(int(match[1]))).removeprefix("one ")


def _fraction(match: Match) -> str | None:
    whole, numerator, denominator = match[1], int(match[2]), int(match[3])
    if not 0 < numerator < denominator or (denominator > 16 and denominator not in (32, 64, 100, 1000)):
        return None if whole else f"{numbers.amount(match[2])} {_slash(match)} {numbers.amount(match[3])}"
    words = numbers.fraction(numerator, denominator)
    if whole and match[4]:
        words = words.removesuffix("s") if denominator == 4 else words
    if whole and numerator == 1:
        words = ("an" if denominator in (8, 11) else "a") + words.removeprefix("one")
    unit = _unit_name(_UNITS[match[4]], singular=not whole) if match[4] else ""
    return f"{numbers.amount(whole)} and {words} {unit}" if whole else f"{words} {unit}"


def _slash(match: Match) -> str:
    return "" if match[0] in ("24/7", "9/11", "50/50", "20/20") else "over"


def _height(match: Match) -> str:
    return f"{_measured(match[1], 'foot')} {_measured(match[2], 'inch')}"


def _unit_name(unit: str, singular: bool) -> str:
    return unit.replace("~", "") if singular else {"foot": "feet", "inch": "inches"}.get(unit, unit.replace("~", "s"))


def _measured(amount: str, unit: str) -> str:
    return f"{numbers.amount(amount)} {_unit_name(unit, amount == '1')}"


def _measure(match: Match) -> str:
    singular = match[3] == "-" or _is_attributive(match) or (match[1] == "1" and not match[2])
    amounts = " to ".join(numbers.amount(each) for each in (match[1], match[2]) if each)
    return f"{amounts} {_unit_name(_UNITS[match[4]], singular)}"


def _year_range(match: Match) -> str:
    return f"{numbers.year(int(match[1]))} to {numbers.pair(int(match[2]))}"


def _number(match: Match) -> str:
    """A number that could be a year is one unless it counts something: "1250 soldiers"."""
    if len(match[0]) == 4:
        text = match.string
        before, after = word_before(text, match.start()).lower(), word_after(text, match.end())
        is_plural = after == "people" or (len(after) > 3 and after.islower() and after.endswith("s"))
        if is_plural and before not in _BEFORE_YEARS and before not in DETERMINERS and before not in _MONTH_NAMES:
            return numbers.amount(match[0])
    return numbers.amount_or_year(match[0])


@cache
def _rules() -> list[tuple[re.Pattern[str], Callable[[Match], str | None]]]:
    """In order of precedence. Only the last may match without bound, which keeps reading linear."""
    day = r"(3[01]|[12]\d|0?[1-9])"
    rules: list[tuple[str, Callable[[Match], str | None]]] = [
        (r"(\d{4})([-/])(\d\d)\2(\d\d)(?!\d)", _iso_date),
        (r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|(?<=/)\d\d)(?!\d)", _short_date),
        (r"(2[0-4]|[01]?\d):([0-5]\d)(?::([0-5]\d))?(?!\d)(?:" + _MERIDIEM + ")?", _time),
        # The empty group stands for the seconds.
        (r"(1[0-2]|0?[1-9])(?:\.([0-5]\d))?()" + _MERIDIEM, _time),
        (r"(?:\+?\d{1,2}[- ])?(?:\(\d{3}\) ?|\d{3}[-.])\d{3}[-.]\d{4}(?!\d)", _telephone),
        (r"\+\d{1,3}(?:[- ]\d{2,8}){2,5}(?!\d)|\+\d{8,15}(?!\d)|\d{1,6}(?:-\d{2,8}){2,6}(?!\d)", _telephone),
        (r"\d{3}-\d{4}(?!\d)", _local_telephone),
        (r"\d{3,9}(?![.,]?\d)", _dialled),
        (r"\d{1,4}(?:\.\d{1,4}){2,7}(?!\d)", _dotted),
        (
            rf"([{''.join(CURRENCIES)}]) ?({_SHORT_NUMBER})(?:[-–][{''.join(CURRENCIES)}]?({_SHORT_NUMBER}))?"
            r"(?i:[ -](thousand|million|billion|trillion)\b|(k|mn?|bn?|tn)\b)?",
            _money,
        ),
        (rf"{day}(?:st|nd|rd|th)? (?=(?:{_MONTH})\b)", _day_of_month),
        (rf"{day}(?:[-–]{day})?(?!\w|[.,:]\d|%)", _day_after_month),
        (r"(\d{1,3}(?:,\d{3}){1,4}|\d{1,15})(?i:st|nd|rd|th)\b", _ordinal),
        (r"(?:(\d{1,3})h ?)?(\d\d?)m(?:in)?(?: ?(\d\d?)s)?\b", _duration),
        (r"(\d{1,3}0|\d{1,4}(?='))'?s\b", _decade),
        (rf"(?:(\d{{1,4}})(?:-| {{1,2}}))?(\d{{1,3}})/(\d{{1,4}})(?![\d/])(?: ?({UNIT})(?![\w']))?", _fraction),
        (r"""(\d)' ?(\d\d?)(?:"|''|(?!\w))""", _height),
        (rf"({_SHORT_NUMBER})(?:[-–]({_SHORT_NUMBER}))?([ -]?)({UNIT})(?![\w']|-[A-Za-z]{{1,6}}s\b)", _measure),
        (r"(1\d{3}|20\d\d)[-–](\d\d)(?!\d)", _year_range),
        (_NUMBER, _number),
    ]
    return [(re.compile(pattern), rule) for pattern, rule in rules]
