"""Written text to the words that a reader would say, and the pauses between them."""

import re
from collections.abc import Container
from dataclasses import dataclass

from workbench.speech.reading import Break
from workbench.text.english.abbreviations import DOTTED, expansion, stop_ends_sentence
from workbench.text.english.characters import LETTER, SYMBOLS, tidy, unaccented
from workbench.text.english.context import word_after
from workbench.text.english.dictionary import look_up
from workbench.text.english.morphology import CLITICS
from workbench.text.english.notation import numbers
from workbench.text.english.notation.european_numbers import with_english_numbers
from workbench.text.english.notation.markdown import without_markdown
from workbench.text.english.notation.quantities import CURRENCIES, read_quantity
from workbench.text.english.spelling import read_letters, spelled
from workbench.text.english.vocabulary import word_set, word_table

_SPACE = re.compile(r"\s+")
_CHUNK = re.compile(r"\S{1,64}")
_PLAIN_WORD = re.compile(r"([a-z]{2,40}) (?!\s)")
_WORD = re.compile(f"[{LETTER}]{{1,60}}(?:'[{LETTER}]{{1,20}}){{0,3}}")
_HYPHENATED = re.compile(r"[A-Za-z]{1,20}(?:-[A-Za-z]{1,20}){1,3}(?![\w'])")
_DOTTED = re.compile(r"(?:[A-Za-z]\.){1,8}[A-Za-z](?!\w)(?:\.('s)\b)?|[Pp]h\.D\b")
_ADDRESS = re.compile(
    r"(?:(?:https?|ftp)://|www\.|[\w.+-]{1,64}@(?=[\w-]{1,63}\.\w)"
    r"|(?:[\w-]{1,63}\.){1,4}(?=(?:com|org|net|edu|gov|io|co\.uk|txt|pdf|wav|html|csv|json|py)\b))"
    r"[\w./:?=&%#~+@-]{0,2000}[\w/]",
    re.ASCII,
)
_ADDRESS_PARTS = re.compile(r"[A-Za-z]{1,60}|\d+|.")
_ADDRESS_SYMBOLS = SYMBOLS | word_table(". dot, : colon, - dash, _ underscore, ? question mark, ~ tilde")
_ADDRESS_INITIALS = word_set("www io edu uk")
_QUANTITY_START = re.compile(rf"\d|(?<![\w.])\.\d|[{''.join(CURRENCIES)}] ?\.?\d|\(\d{{3}}\)|\+\d")
_MINUS = re.compile(rf"(?<![\w%)°.-])[-–][{''.join(CURRENCIES)}]?\.?\d")
_BETWEEN_NUMBERS = re.compile(r"(?<=\d)(?: ?([x*^]) ?|(:)| (-) (?=\d{1,9} ?=))(?=\d)")
_RANGE = re.compile(r"(?:(?<=[\d%])|(?<=\d[ap]m)|(?<=\d [ap]m)|(?<=0s))(?:[-–]| – )(?=\d)")
_OPERATORS = word_table("x by, * times, ^ to the power of, : to, - minus")
_RUN = re.compile(r"\.{2,}|-{2,}|([=#<>+/\\])\1{2,}")
_PAUSES = frozenset(",;:()[]{}—–|•·")
_SILENT = frozenset("\"'`*_¿¡")
_SHARP = re.compile(r"\b[A-GJQcf][#♯]")
_NUMBER_SIGN = re.compile(r"# (?:of\b|\d)")
_SLASHED_WORDS = {"and/or": "and or", "w/o": "without", "w/": "with", "n/a": "N A", "c/o": "care of"}
_SLASHED = re.compile(r"(?i)(?:and/or|w/o?|n/a|c/o)(?![\w/])")


@dataclass(slots=True)
class Token:
    text: str
    is_letter: bool = False
    """Whether it is the name of a letter, perhaps with an ending: "a's"."""
    break_after: Break = Break.NONE


def normalise(text: str, lexicon: Container[str]) -> tuple[list[Token], list[str]]:
    """The spoken words of a text, and the stretches of it that cannot be spoken."""
    return _Scanner(with_english_numbers(without_markdown(tidy(text))), lexicon).scan()


class _Scanner:
    """Each rule reads what stands at a place and returns where that ends, or None if it does not apply."""

    def __init__(self, text: str, lexicon: Container[str]) -> None:
        self._text = text
        self._lexicon = lexicon
        self._tokens: list[Token] = []
        self._unspoken: list[list[int]] = []

    def scan(self) -> tuple[list[Token], list[str]]:
        at = 0
        while at < len(self._text):
            at = (
                self._plain_word(at)
                or self._between_words(at)
                or self._lexicon_entry(at)
                or self._address(at)
                or self._quantity(at)
                or self._dotted_or_slashed(at)
                or self._hyphenated(at)
                or self._word(at)
                or self._punctuation(at)
                or self._symbol(at)
            )
        self._pause(Break.SENTENCE)
        return self._tokens, [self._text[start:end] for start, end in self._unspoken]

    def _say(self, words: str) -> None:
        """Take words between spaces, where a capital is a letter's name and a comma is a pause."""
        for word in words.split():
            if word == ",":
                self._pause(Break.PHRASE)
            else:
                self._tokens.append(Token(word.lower(), word[0].isupper()))

    def _pause(self, kind: Break) -> None:
        if self._tokens:
            self._tokens[-1].break_after = max(self._tokens[-1].break_after, kind)

    def _skip(self, start: int, end: int) -> None:
        if self._unspoken and self._unspoken[-1][1] == start:
            self._unspoken[-1][1] = end
        else:
            self._unspoken.append([start, end])

    def _plain_word(self, at: int) -> int | None:
        """A short cut for most of any text."""
        match = _PLAIN_WORD.match(self._text, at)
        if not match or not look_up(match[1]) or expansion(self._text, at, match.end(1)):
            return None
        self._tokens.append(Token(match[1]))
        return match.end()

    def _between_words(self, at: int) -> int | None:
        """Space, or the sign between two numbers."""
        if match := _BETWEEN_NUMBERS.match(self._text, at):
            self._say(_OPERATORS[match[1] or match[2] or match[3]])
        elif match := _RANGE.match(self._text, at):
            self._say("to")
        elif (match := _SPACE.match(self._text, at)) and match[0].count("\n") > 1:
            self._pause(Break.SENTENCE)
        return match.end() if match else None

    def _lexicon_entry(self, at: int) -> int | None:
        """The longest entry that starts here and ends with a word, such as "c++" or "mp3"."""
        text = self._text
        chunk = _CHUNK.match(text, at) if self._lexicon else None
        for end in range(chunk.end() if chunk else at, at, -1):
            if text[end : end + 1].isalnum() or (key := text[at:end].casefold()) not in self._lexicon:
                continue
            if re.match(r"'\w", text[end : end + 2]):
                word = _WORD.match(text, end + 1)
                if not word or f"'{word[0].lower()}" not in CLITICS:
                    continue
                key, end = f"{key}'{word[0].lower()}", word.end()
            elif re.fullmatch(r"\d[.,:]\d", text[end - 1 : end + 2]):
                continue
            self._tokens.append(Token(key))
            return end
        return None

    def _address(self, at: int) -> int | None:
        match = _ADDRESS.match(self._text, at) if self._text[at].isalnum() else None
        if not match:
            return None
        for part in _ADDRESS_PARTS.findall(match[0]):
            if part.isalpha():
                is_spelled = len(part) == 1 or part in _ADDRESS_INITIALS
                self._say(spelled(part) if is_spelled else read_letters(part, 0, len(part), self._lexicon))
            else:
                self._say(numbers.digits(part) or _ADDRESS_SYMBOLS[part])
        return match.end()

    def _quantity(self, at: int) -> int | None:
        if _MINUS.match(self._text, at):
            self._say("minus")
            return at + 1
        found = read_quantity(self._text, at) if _QUANTITY_START.match(self._text, at) else None
        if not found:
            return None
        self._say(found[0])
        return found[1]

    def _dotted_or_slashed(self, at: int) -> int | None:
        if match := _DOTTED.match(self._text, at):
            letters = match[0].removesuffix("'s").replace(".", "")
            self._say(DOTTED.get(match[0].lower()) or spelled(letters, match[1] or ""))
        elif match := _SLASHED.match(self._text, at):
            self._say(_SLASHED_WORDS[match[0].lower()])
        return match.end() if match else None

    def _hyphenated(self, at: int) -> int | None:
        """Only a prefix needs the dictionary's entry for the whole: "re-elect" does not start with "ray"."""
        match = _HYPHENATED.match(self._text, at)
        if not match:
            return None
        parts = match[0].lower().split("-")
        if len(parts[0]) > 3 or any(part in self._lexicon for part in parts):
            return None
        word = "-".join(parts)
        if not look_up(word) and not (len(parts) == 2 and parts[0] in ("re", "de", "un") and look_up(parts[1])):
            return None
        self._say(word)
        return match.end()

    def _word(self, at: int) -> int | None:
        text = self._text
        match = _WORD.match(text, at)
        if not match:
            return None
        end, key = match.end(), match[0].casefold()
        plain = unaccented(match[0])
        if key in self._lexicon:
            self._tokens.append(Token(key))
        elif not plain.isascii():
            self._skip(at, end)
        elif plain in self._lexicon:
            self._say(plain)
        elif plain.endswith("in") and text.startswith("' ", end) and look_up(plain + "g") and not look_up(plain):
            self._say(plain + "'")
        else:
            self._say(expansion(text, at, end) or read_letters(text, at, end, self._lexicon))
        return end

    def _punctuation(self, at: int) -> int | None:
        text, mark = self._text, self._text[at]
        if run := _RUN.match(text, at):
            ends_sentence = mark == "." and word_after(text, run.end())[:1].isupper()
            self._pause(Break.SENTENCE if ends_sentence else Break.PHRASE)
            if mark not in ".-":
                self._skip(at, run.end())
            return run.end()
        if mark == ".":
            self._full_stop(at)
        elif mark in "?‽!":
            self._pause(Break.SENTENCE if mark == "!" else Break.QUESTION)
        elif mark in _PAUSES or (mark == "-" and not text[at + 1 : at + 2].isalnum()):
            self._pause(Break.PHRASE)
        elif mark == "*" and text[at - 1 : at + 2] == " * ":
            self._skip(at, at + 1)
        elif mark != "-" and mark not in _SILENT:
            return None
        return at + 1

    def _full_stop(self, at: int) -> None:
        after = self._text[at + 1 : at + 2]
        if stop_ends_sentence(self._text, at):
            if self._text[at - 1 : at].isalnum() and (after.islower() or after.isdecimal()):
                self._say("dot" if after.islower() else "point")
            else:
                self._pause(Break.SENTENCE)

    def _symbol(self, at: int) -> int:
        symbol = self._text[at]
        if symbol in "#♯" and _SHARP.match(self._text, max(at - 1, 0)):
            self._say("sharp")
        elif symbol in "#~" and self._text[at + 1 : at + 2].isdecimal():
            self._say("number" if symbol == "#" else "about")
        elif symbol == "#" and _NUMBER_SIGN.match(self._text, at):
            self._say("number")
        elif symbol in SYMBOLS and not self._is_in_foreign_word(at):
            self._say(SYMBOLS[symbol])
        else:
            self._skip(at, at + 1)
        return at + 1

    def _is_in_foreign_word(self, at: int) -> bool:
        """A Greek letter has a name only when it stands alone."""
        near = self._text[max(at - 1, 0) : at + 2]
        return self._text[at].isalpha() and sum(each.isalpha() and not each.isascii() for each in near) > 1
