"""Numbers as words between spaces."""

from functools import cache

from workbench.text.english.vocabulary import word_table

_SCALES = ("", "thousand", "million", "billion", "trillion", "quadrillion")
_IRREGULAR_ORDINALS = word_table(
    "one first, two second, three third, five fifth, eight eighth, nine ninth, twelve twelfth"
)
_LONGEST_UNGROUPED = 9
"""A longer string of digits without separators is a code rather than an amount."""
_ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}


@cache
def _below_thousand(number: int) -> str:
    from num2words import num2words  # Slow to import, and most sentences have no number.

    return str(num2words(number)).replace("-", " ").replace(" and ", " ")


def cardinal(number: int) -> str:
    groups = [int(group) for group in f"{number:,}".split(",")]
    if len(groups) > len(_SCALES):
        return digits(str(number))
    scales = reversed(_SCALES[: len(groups)])
    named = (f"{_below_thousand(group)} {scale}" for group, scale in zip(groups, scales, strict=True) if group)
    return " ".join(named).strip() or "zero"


def ordinal(number: int) -> str:
    head, space, last = cardinal(number).rpartition(" ")
    return head + space + _IRREGULAR_ORDINALS.get(last, last[:-1] + "ieth" if last[-1] == "y" else last + "th")


def digits(text: str) -> str:
    return " ".join(_below_thousand(int(digit)) for digit in text if digit.isdecimal())


def amount(text: str) -> str:
    """A number with optional thousands separators and decimals."""
    whole, _, decimals = text.partition(".")
    bare = whole.replace(",", "")
    longest = 3 * len(_SCALES) if "," in whole else _LONGEST_UNGROUPED
    is_code = not bare or len(bare) > longest or (len(bare) > 1 and bare[0] == "0")
    words = digits(bare) if is_code else cardinal(int(bare))
    return f"{words} point {digits(decimals)}".strip() if decimals else words


def pair(number: int) -> str:
    """The second half of a year or a time."""
    return f"oh {cardinal(number)}" if number < 10 else cardinal(number)


def year(number: int) -> str:
    century, rest = divmod(number, 100)
    if century == 0 or (century % 10 == 0 and rest < 10):
        return cardinal(number)
    return f"{cardinal(century)} {pair(rest) if rest else 'hundred'}"


def amount_or_year(text: str) -> str:
    is_year = len(text) == 4 and text.isdecimal() and 1000 <= int(text) < 2100
    return year(int(text)) if is_year else amount(text)


def plural(words: str) -> str:
    return words[:-1] + "ies" if words.endswith("y") else words + ("es" if words.endswith("x") else "s")


def fraction(numerator: int, denominator: int) -> str:
    part = {2: "half", 4: "quarter"}.get(denominator) or ordinal(denominator).removeprefix("one ")
    if numerator != 1:
        part = "halves" if part == "half" else part + "s"
    return f"{cardinal(numerator)} {part}"


def roman_value(numeral: str) -> int:
    values = [_ROMAN[letter] for letter in numeral]
    return sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))
