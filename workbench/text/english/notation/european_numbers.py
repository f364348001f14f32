"""Rewrites numbers that are written in the ways of continental Europe, so that "€1.234,56" becomes "€1,234.56".

A number that could be English stays as it is unless a currency or a unit beside it settles the matter. So "1.234"
is still a decimal, and "1,2" a list.
"""

import re

from workbench.text.english.notation.quantities import CURRENCIES, UNIT

_SIGN = f"[{''.join(CURRENCIES)}]"
_NUMBER = re.compile(
    rf"(?:(?P<sign>{_SIGN}|\bEUR) ?)?(?<![\d.,])"
    r"(?P<whole>[1-9]\d{0,2}(?P<group>[. '])\d{3}(?:(?P=group)\d{3}){0,5}|\d{1,18})"
    r"(?:,(?P<decimals>\d{1,9}|-{1,2}(?!\w))|(?P<english>\.\d\d?))?(?![.,]?\d)"
    rf"(?P<after> ?(?:{_SIGN}(?! ?\d)|EUR\b|euros?\b))?"
)
_MEASURE = re.compile(rf" ?(?:{UNIT}|percent|million|billion|degrees|(?:kilo)?(?:met|lit)(?:er|re)s)(?![\w'])")
_PRICE_PER_UNIT = re.compile(r"/[lL]\b| (?:per|a) lit")
_MAY_BE_EUROPEAN = re.compile(r"\d[., '][\d-]")


def with_english_numbers(text: str) -> str:
    """Returns the text with commas between thousands and a point before decimals."""
    return _NUMBER.sub(_rewritten, text) if _MAY_BE_EUROPEAN.search(text) else text


def _rewritten(match: re.Match[str]) -> str:
    currency = match["sign"] or (match["after"] or "").strip()
    sign = "€" if currency.isalpha() else currency
    if not _is_european(match, sign):
        return match[0]
    whole = match["whole"].replace(match["group"] or ",", ",")
    decimals = (match["decimals"] or match["english"] or "").strip(".-")
    return f"{sign}{whole}.{decimals}" if decimals else sign + whole


def _is_european(match: re.Match[str], sign: str) -> bool:
    whole, group, decimals = match["whole"], match["group"], match["decimals"]
    is_measured = bool(sign or _MEASURE.match(match.string, match.end()))
    if not group:
        # Three digits after a comma are English thousands.
        return bool(decimals) and (whole == "0" or (is_measured and len(decimals) != 3))
    if group == "'":
        return True
    if group == " ":
        return bool(sign) or whole.endswith(" 000") or (bool(decimals) and len(decimals) < 3)
    if match["english"]:
        return False
    if decimals or whole.count(".") == 2:
        return True
    if whole.count(".") > 2:
        # Four groups may be an internet address.
        return is_measured or whole.endswith(".000")
    return sign == "€" and not _PRICE_PER_UNIT.match(match.string, match.end())
