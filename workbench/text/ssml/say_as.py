"""Rewrites the text of `say-as` so that a language's reader says it as the kind of thing that it is."""

import re
import unicodedata
from collections.abc import Callable
from datetime import date

from workbench.text.english.notation import numbers
from workbench.text.english.vocabulary import word_table
from workbench.text.languages.base import Language

SPELLING = ("characters", "character", "spell-out", "verbatim", "letters", "tts:char")
"""The values of `interpret-as` that ask for each character by its name."""
_ENGLISH_SIGNS = word_table(
    ". dot, : colon, ; semicolon, - dash, _ underscore, ? question mark, ! exclamation mark, ' apostrophe, \" quote, "
    "( left parenthesis, ) right parenthesis, [ left bracket, ] right bracket, { left brace, } right brace, * star, "
    "/ slash, \\ backslash, | bar, # hash, ~ tilde, ^ caret, ` backtick, < less than, > greater than, $ dollar"
) | {",": "comma"}
_MONTHS = {
    "en": "January February March April May June July August September October November December",
    "de": "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "es": "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "fr": "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "it": "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "nl": "januari februari maart april mei juni juli augustus september oktober november december",
    "pt": "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
}
_FIRST_DAY = {"fr": "premier", "it": "primo", "pt": "primeiro"}
_HOUR_WORDS = {"de": "Uhr", "fr": "heures", "nl": "uur"}
_HOUR_JOINERS = {"es": " y ", "it": " e ", "pt": " e "}
_JAPANESE_DIGITS = ("ゼロ", "イチ", "ニー", "サン", "ヨン", "ゴー", "ロク", "ナナ", "ハチ", "キュー")
_ROMAN = re.compile(r"(?=.)M{0,3}(C[MD]|D?C{0,3})(X[CL]|L?X{0,3})(I[XV]|V?I{0,3})")
_TIME = re.compile(r"(\d\d?)(?:[:.h]?(\d\d)(?:[:.](\d\d))?)? ?(?:([ap])\.? ?m?\.?)?", re.IGNORECASE)


def said_as(kind: str, form: str, text: str, language: Language) -> tuple[str, str]:
    """Returns the text to read, and a notice if it had to be left as it was. `form` is the attribute `format`."""
    code, shown = language.code.split("-")[0], f"“{kind[:40]}”"
    if kind == "character":
        return _character(text, code)
    if kind == "number" and form in _KINDS:
        kind, form = form, ""
    if kind not in _KINDS:
        return text, f"<say-as> does not know {shown}. Its text is read as it stands."
    try:
        return _KINDS[kind](unicodedata.normalize("NFKC", text), form, code), ""
    except NotImplementedError:
        return text, f"<say-as> cannot say {shown} in this language. Its text is read as it stands."
    except (ValueError, OverflowError):
        return text, f"“{text[:40]}” does not fit <say-as> {shown}, and is read as it stands."


def _character(letter: str, code: str) -> tuple[str, str]:
    if letter.isdecimal():
        return _digits(letter, "", code), ""
    if code == "en" and letter in _ENGLISH_SIGNS:
        return _ENGLISH_SIGNS[letter], ""
    if unicodedata.category(letter)[0] == "P" and letter not in "%&@":
        return "", f"The voice has no name for “{letter}”."
    has_no_names = letter.isalpha() and code in ("letters", "dictionary")
    return letter, "This voice may not know the names of letters, and reads each as a word." * has_no_names


def _whole_number(text: str) -> int:
    if _ROMAN.fullmatch(text):
        return numbers.roman_value(text)
    if not re.fullmatch(r"\d{1,18}|\d{1,3}(?:[,. ]\d{3}){1,5}", text):
        raise ValueError(text)
    return int(re.sub(r"\D", "", text))


def _cardinal(text: str, form: str, code: str) -> str:
    if code != "en":
        return text if re.fullmatch(r"[-+−]?\d[\d,. ]*", text) else str(_whole_number(text))
    match = re.fullmatch(r"([-+−]?)([^.]*)(?:\.(\d+))?", text)
    if not match or not text:
        raise ValueError(text)
    sign = {"": "", "+": "plus "}.get(match[1], "minus ")
    whole = numbers.cardinal(_whole_number(match[2] or ("0" if match[3] else "")))
    return sign + whole + (f" point {numbers.digits(match[3])}" if match[3] else "")


def _ordinal(text: str, form: str, code: str) -> str:
    number = _whole_number(re.sub(r"(?<=\d)(?:\.|[a-z]{1,3})$", "", text))
    if code == "en":
        return numbers.ordinal(number)
    if code in ("ja", "cmn", "yue"):
        return f"第{number}"
    from num2words import CONVERTER_CLASSES, num2words

    # num2words would take the first two letters of any longer code.
    if code not in CONVERTER_CLASSES:
        raise NotImplementedError
    try:
        words = num2words(number, lang=code, to="ordinal")
    except (LookupError, TypeError, AttributeError) as error:
        raise NotImplementedError from error
    if not isinstance(words, str) or not words:
        raise NotImplementedError
    return words


def _digits(text: str, form: str, code: str) -> str:
    if not any(map(str.isdecimal, text)):
        raise ValueError(text)
    if code == "ja":
        return re.sub(r"\d", lambda digit: _JAPANESE_DIGITS[int(digit[0])], text)
    if code == "en":
        text = re.sub(r"\.(?=\d)", " point ", text)
    spaced = re.sub(r"\d", lambda digit: f" {numbers.digits(digit[0]) if code == 'en' else digit[0]} ", text)
    return " ".join(spaced.split())


def _telephone(text: str, form: str, code: str) -> str:
    """Says the digits one by one, with a pause between their groups. Letters are left to the reader."""
    groups = re.findall(r"\+?\d+|[^\W\d]+|[#*]", text)
    if not any(map(str.isdecimal, text)):
        raise ValueError(text)
    signs = _ENGLISH_SIGNS if code == "en" else {}
    said = (_digits(group, "", code) if group[-1].isdecimal() else signs.get(group, group) for group in groups)
    return ("、" if code == "ja" else ", ").join(said)


def _date(text: str, form: str, code: str) -> str:
    fields = re.findall(r"\d+", text)
    if not re.fullmatch(r"\d{1,8}(?:[-/. ]+\d{1,4}){0,2}\.?", text):
        raise ValueError(text)
    order = "".join(dict.fromkeys(re.sub("[^dmy]", "", form)))
    if len(fields) == 1 and len(fields[0]) == 8:
        order, digits = order or "ymd", iter(fields[0])
        fields = ["".join(next(digits) for _ in range(4 if key == "y" else 2)) for key in order]
    if not order:
        usual = {"en": "mdy", "ja": "ymd"}.get(code, "dmy")
        by_count = {1: "y", 2: "my" if len(fields[-1]) == 4 else usual.replace("y", ""), 3: usual}
        order = "ymd"[: len(fields)] if len(fields[0]) == 4 else by_count[len(fields)]
    parts = dict(zip(order, map(int, fields), strict=True))
    date(parts.get("y") or 2000, parts.get("m", 1), parts.get("d", 1))  # It raises for a day that does not exist.
    if code in ("ja", "cmn", "yue"):
        return "".join(f"{parts[key]}{sign}" for key, sign in zip("ymd", "年月日", strict=True) if key in parts)
    if code not in _MONTHS:
        raise NotImplementedError
    month = _MONTHS[code].split()[parts["m"] - 1] if "m" in parts else ""
    day, year = parts.get("d"), parts.get("y")
    if code == "en":
        said_year = "" if year is None else numbers.pair(year) if year < 100 else numbers.year(year)
        return " ".join(filter(None, (month, numbers.ordinal(day) if day else "", said_year)))
    said_day = _FIRST_DAY.get(code, "1") if day == 1 else str(day or "")
    if day and code == "de":
        said_day = _ordinal(str(day), "", code) + "r"
    return (" de " if code in ("es", "pt") else " ").join(filter(None, (said_day, month, str(year or ""))))


def _time(text: str, form: str, code: str) -> str:
    match = _TIME.fullmatch(text)
    if not match:
        raise ValueError(text)
    hour, minute, second = (int(field or 0) for field in match.groups()[:3])
    half = (match[4] or "").lower()
    if hour > (12 if half else 24) or max(minute, second) > 59:
        raise ValueError(text)
    if code == "en":
        on_the_hour = "" if half else "hundred" if hour > 12 or not hour or form == "hms24" else "o'clock"
        words = [numbers.cardinal(hour), numbers.pair(minute) if minute else on_the_hour]
        words += [
            f"and {numbers.cardinal(second)} second{'s' * (second > 1)}" * bool(second),
            half and f"{half.upper()}M",
        ]
        return " ".join(filter(None, words))
    hour = hour % 12 + 12 * (half == "p") if half else hour
    if code == "ja":
        return f"{hour}時" + f"{minute}分" * bool(minute) + f"{second}秒" * bool(second)
    if second or code not in _HOUR_WORDS | _HOUR_JOINERS:
        raise NotImplementedError
    said_hour = {"de": "ein", "fr": "une", "es": "una", "it": "una", "pt": "uma"}.get(code, "1") if hour == 1 else hour
    return f"{said_hour} {_HOUR_WORDS.get(code, '')}" + f"{_HOUR_JOINERS.get(code, ' ')}{minute}" * bool(minute)


def _fraction(text: str, form: str, code: str) -> str:
    match = re.fullmatch(r"(?:(\d{1,9})[+ ])?(\d{1,9})[/⁄]([1-9]\d{0,8})", text)
    if not match:
        raise ValueError(text)
    if code == "ja":
        return f"{match[1]}と" * bool(match[1]) + f"{match[3]}分の{match[2]}"
    if code != "en":
        raise NotImplementedError
    whole = f"{numbers.cardinal(int(match[1]))} and " if match[1] else ""
    return whole + numbers.fraction(int(match[2]), int(match[3]))


def _as_written(text: str, form: str, code: str) -> str:
    """The English reader knows sums of money and measures by their signs."""
    if code != "en":
        raise NotImplementedError
    return text


_KINDS: dict[str, Callable[[str, str, str], str]] = {
    "cardinal": _cardinal,
    "number": _cardinal,
    "ordinal": _ordinal,
    "digits": _digits,
    "number_digit": _digits,
    "telephone": _telephone,
    "date": _date,
    "time": _time,
    "fraction": _fraction,
    "currency": _as_written,
    "unit": _as_written,
}
