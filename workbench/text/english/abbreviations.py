"""What abbreviations stand for, and whether a full stop ends a sentence."""

import re

from workbench.text.english.context import name_follows, opener_follows, word_after, word_before, words_before
from workbench.text.english.vocabulary import MONTHS, WEEKDAYS, word_set, word_table

_TITLES = word_table("mr mister, mrs missus, messrs messieurs, prof professor, capt captain, sgt sergeant")
_BEFORE_NAMES = word_table(
    "dr doctor, st saint, mt mount, ft fort, gen general, col colonel, maj major, lt lieutenant, adm admiral, "
    "rev reverend, sen senator, rep representative, gov governor, pres president, hon honorable, fr father, ms miz"
)
_BEFORE_NUMBERS = word_table(
    "no number, nos numbers, vol volume, fig figure, p page, pp pages, ch chapter, sec section, ext extension, "
    "apt apartment, est established, ca circa, eq equation, tel telephone, rm room, op opus, ste suite"
)
_NEAR_NUMBERS = {month[:3]: month for month in MONTHS if month != "may"} | {day[:3]: day for day in WEEKDAYS}
_ANYWHERE = word_table(
    "dr drive, st street, ave avenue, blvd boulevard, rd road, ln lane, hwy highway, jr junior, sr senior, "
    "etc et cetera, vs versus, inc incorporated, ltd limited, corp corporation, dept department, govt government, "
    "approx approximately, misc miscellaneous, bros brothers, assn association, univ university, feb february, "
    "sept september, tues tuesday, thurs thursday, ft feet, lb pound, lbs pounds, oz ounces, tsp teaspoon, "
    "tbsp tablespoon, hrs hours, sq square, cf compare, phd P H D, ok okay"
)
_WITH_STOP = word_table("co company, esp especially, avg average, viz namely, al al, hr hour")
DOTTED = word_table("e.g for example, i.e that is, ph.d P H D")
_NEVER_LAST = word_set("e.g i.e vs v cf viz esp approx") | _TITLES.keys()
_OFTEN_LAST = word_set("etc a.m p.m min sec in lb lbs oz hr hrs")
_CLOCK_WORDS = WEEKDAYS | word_set("eastern central mountain pacific est cst pst edt pdt gmt utc")
_KNOWN = frozenset().union(_TITLES, _BEFORE_NAMES, _BEFORE_NUMBERS, _NEAR_NUMBERS, _ANYWHERE, _WITH_STOP)
_LAST_WORD = re.compile(r"(?<![\w'’°])(?:(?:[A-Za-z]{1,2}\.){1,8}[A-Za-z]|[A-Za-z]+)\Z|(?<=\d)[ap]\.m\Z")


def expansion(text: str, start: int, end: int) -> str | None:
    """What the word between two places stands for, if it is an abbreviation there."""
    word = text[start:end]
    key = word.lower()
    if key not in _KNOWN:
        return None
    has_stop = text.startswith(".", end)
    number_follows = word_after(text, end)[:1].isdecimal()
    if key in _TITLES and (has_stop or not word.isupper() or name_follows(text, end)):
        return _TITLES[key]
    if key in _BEFORE_NAMES and (has_stop or word.istitle()) and _is_title(text, start, end):
        return _BEFORE_NAMES[key]
    if key in _BEFORE_NUMBERS and has_stop and number_follows:
        is_answer = word == "no" and word_before(text, start).lower() in ("said", "say", "says", "or", "was", "is")
        return None if is_answer else _BEFORE_NUMBERS[key]
    if key in _NEAR_NUMBERS and word.istitle():
        is_weekday = _NEAR_NUMBERS[key] in WEEKDAYS
        if number_follows or word_before(text, start)[:1].isdecimal():
            return _NEAR_NUMBERS[key]
        if has_stop and not word_after(text, end)[:1].isupper() and (not is_weekday or key in ("mon", "fri")):
            return _NEAR_NUMBERS[key]
    if word.isupper() and len(word) == 2 and not has_stop and key != "ok":
        return None
    return _ANYWHERE.get(key) or (_WITH_STOP.get(key) if has_stop and word != "Al" else None)


def stop_ends_sentence(text: str, at: int) -> bool:
    """Whether the full stop at a place is more than part of an abbreviation or an initial."""
    match = _LAST_WORD.search(text, max(at - 20, 0), at)
    if not match:
        return True
    word, key = match[0], match[0].lower()
    before, after = word_before(text, match.start()), word_after(text, at)
    if key in _NEVER_LAST:
        return False
    if key in _OFTEN_LAST and (key == "etc" or "." in key or before[-1:].isdecimal()):
        return after[:1].isupper() and after.lower() not in _CLOCK_WORDS
    is_initial = len(word) == 1 and word.isupper() and (word != "I" or before.istitle())
    if is_initial or "." in word or (key not in ("ok", "phd") and expansion(text, match.start(), at)):
        return opener_follows(text, at)
    return True


def _is_title(text: str, start: int, end: int) -> bool:
    """As in "St. John" and "Dr. Lee", but not in the addresses "on Elm St." and "12 Oak Dr."."""
    key = text[start:end].lower()
    earlier, previous = ["", "", *words_before(text, start)][-2:]
    if key in ("st", "dr", "ft", "ms") and previous[:1].isdecimal() and previous[-1].isalnum():
        return key != "ms" and text[start].isupper() and previous.isdecimal() and name_follows(text, end)
    if key in ("st", "dr"):
        names_road = previous.istitle() and previous.isalpha() and (earlier.isdecimal() or earlier in ("on", "down"))
        in_lower_case = text[start].islower() and key == "dr" and word_after(text, end).islower()
        return not names_road and (name_follows(text, end) or in_lower_case)
    return key == "ms" or (text[start].isupper() and name_follows(text, end))
