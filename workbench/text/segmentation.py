"""Splits text in any script into sentences and words, going only by what Unicode says of each character."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from workbench.speech.reading import Break, Pronunciation, Reading, Word

MAX_SENTENCE_LENGTH = 400
_SHORTEST_PART = 80
_LONGEST_LEXICON_PHRASE = 6
# Each character is first replaced by one of these symbols, so that short patterns serve every script.
_SYMBOLS = {
    "?": "?؟፧⁇⁈⁉‽？︖⸮꘏᥅꛷",
    ".": ".!…‼。．｡！۔।॥።፨։။។៕།༎᙮᠃᠉꓿꘎᱾᱿꯫܀܁܂꧉᭟",
    ",": ",;:،؛、，；：､፣፤፥፦၊៖՝᠂᠈꓾꘍꧈—–―()（）¿¡",
    "'": "'’׳״·՚՛՜՞",
    "-": "-‐‑־֊",
    "$": "%‰&@#§/\\٪％＆",
    " ": "\u200b",
}
_BY_CATEGORY = {"L": "a", "M": "m", "N": "0", "P": '"', "S": "$", "Z": " "}
_TOKEN = re.compile(r"(?P<word>a[am]*(?:['-]a[am]*)*)|(?P<number>0+(?:[.,]0+)*)|(?P<symbol>\$[$m]*)")
_WHOLE_NUMBER_TOKEN = re.compile(
    _TOKEN.pattern.replace("0+(?:[.,]0+)*", r"(?:(?<!\S)-)?0+(?:[.,]0+)*(?:['-]?a{1,4}(?![am]))?")
)
_END = re.compile(r"[.?]+(?: ?[\"']+(?![a0])|[\"']*)|\n *\n")
_ARMENIAN_QUESTION = "՞"
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u0640\u061c\u200c\u200d\u200e\u200f\u2060\ufeff\ufe0e\ufe0f"))
_INVISIBLE |= dict.fromkeys([*range(0x202A, 0x202F), *range(0x2066, 0x206A)])


class _Shapes(dict[int, str]):
    """Maps a code point to the symbol for its role: `a` for a letter, `m` for a mark, `0` for a digit, and so on."""

    def __missing__(self, point: int) -> str:
        character = chr(point)
        self[point] = " " if character.isspace() else _BY_CATEGORY.get(unicodedata.category(character)[0], "$")
        return self[point]


_SHAPES = _Shapes({ord(each): symbol for symbol, characters in _SYMBOLS.items() for each in characters})
_SHAPES |= {ord("\n"): "\n", 0x37E: "?"} | dict.fromkeys(_INVISIBLE, "m")


@dataclass(frozen=True, slots=True)
class WrittenWord:
    """A word, a number or a run of symbols, as it stands in a text."""

    text: str
    """In NFC, with its case as written."""
    kind: str
    """`word`, `number` or `symbol`. A word keeps the apostrophes and hyphens inside it."""
    break_after: Break = Break.NONE


def folded(word: str) -> str:
    """Returns the form under which a word is looked up. Case, normalisation and the apostrophe's shape are ignored."""
    return unicodedata.normalize("NFC", word.strip()).replace("’", "'").casefold()


def sentences(text: str) -> Iterator[str]:
    """Yields the sentences as they are written. A blank line ends one, and run-ons are cut, at a comma if possible."""
    shape, start = text.translate(_SHAPES), 0
    for stop in (*(end.end() for end in _END.finditer(shape) if _ends_sentence(text, end)), len(text)):
        while start < stop:
            cut = stop if stop - start <= MAX_SENTENCE_LENGTH else _cut(shape, start)
            if sentence := text[start:cut].strip():
                yield sentence
            start = cut


def _cut(shape: str, start: int) -> int:
    """Returns where to cut a sentence that is too long: after a comma, or else at a space, or else before a letter."""
    for pattern, offset in ((", ", 1), (" ", 0), (",", 1), ("a", 0)):
        if (at := shape.rfind(pattern, start + _SHORTEST_PART, start + MAX_SENTENCE_LENGTH)) >= 0:
            return at + offset
    return start + MAX_SENTENCE_LENGTH


def _ends_sentence(text: str, end: re.Match[str]) -> bool:
    """Says whether a mark ends a sentence. One inside a number, after an initial or before a small letter does not."""
    if not text[end.start()].isascii() and text[end.start()] != "…":
        return True
    following = text[end.end() : end.end() + 20]
    if end[0][0] == "\n" or not following.strip():
        return True
    before = unicodedata.normalize("NFC", text[max(end.start() - 6, 0) : end.start()])
    is_initial = text[end.start()] == "." and before[-1:].isupper() and not before[-2:-1].isalnum()
    return following[0].isspace() and not is_initial and not following.lstrip()[0].islower()


def written_words(text: str, whole_numbers: bool = False) -> list[WrittenWord]:
    """Returns the words, numbers and symbols of a text, each with the break that its punctuation asks for.

    With `whole_numbers`, a number keeps its minus sign and a short ending, as in "-5" and "21st".
    """
    text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    shape = text.translate(_SHAPES)
    tokens = list((_WHOLE_NUMBER_TOKEN if whole_numbers else _TOKEN).finditer(shape))
    ends = {end.start() for end in _END.finditer(shape) if _ends_sentence(text, end)}
    words, is_asking = [], False
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        written, stop = text[token.start() : token.end()], following.start() if following else len(text)
        gap = shape[token.end() : stop]
        is_asking |= _ARMENIAN_QUESTION in text[token.start() : stop]
        # Greek writes its question mark as a semicolon.
        if "?" in gap or (";" in text[token.end() : stop] and "\u0370" <= written[-1] <= "\u03ff"):
            after = Break.QUESTION
        elif not ends.isdisjoint(range(token.end(), stop)):
            after, is_asking = Break.QUESTION if is_asking else Break.SENTENCE, False
        else:
            after = (
                Break.PHRASE
                if re.search(r",| -+ |--|\.\.", gap) or set("!…") & set(text[token.end() : stop])
                else Break.NONE
            )
        words.append(WrittenWord(written, token.lastgroup or "", after))
    return words


def read_words(
    text: str,
    lexicon: Mapping[str, Pronunciation],
    pronounce: Callable[[WrittenWord], Reading],
    whole_numbers: bool = False,
) -> Reading:
    """Returns the words of a text, pronounced by the lexicon where it has them and otherwise by `pronounce`.

    `pronounce` is given each word, number or symbol. It returns the words that this is said as, and whatever part of it
    is unspoken. The breaks are added here. An entry of the lexicon may be a phrase, or one part of a word that has
    hyphens or apostrophes.
    """
    written, at = written_words(text, whole_numbers), 0
    words: list[Word] = []
    unspoken: list[str] = []
    while at < len(written):
        count, phrase = _lexicon_phrase(written[at : at + _LONGEST_LEXICON_PHRASE], lexicon)
        for part in [replace(written[at], text=phrase)] if phrase else _parts(written[at], lexicon):
            key = folded(part.text)
            reading = Reading((Word(key, (lexicon[key],)),)) if key in lexicon else pronounce(part)
            words += reading.words
            unspoken += reading.unspoken
        at += count
        if words and written[at - 1].break_after > words[-1].break_after:
            words[-1] = replace(words[-1], break_after=written[at - 1].break_after)
    if words and words[-1].break_after < Break.SENTENCE:
        words[-1] = replace(words[-1], break_after=Break.SENTENCE)
    return Reading(tuple(words), tuple(unspoken))


def _lexicon_phrase(written: Sequence[WrittenWord], lexicon: Mapping[str, Pronunciation]) -> tuple[int, str]:
    """Returns how many of the first words make the longest entry of the lexicon, and the entry. If none, 1 and ""."""
    for count in range(len(written) if lexicon else 0, 0, -1):
        if not any(word.break_after for word in written[: count - 1]):
            for joiner in (" ", "", ".", "-"):
                phrase = joiner.join(word.text for word in written[:count])
                # Two words never make one, but a word and a number may, as in "mp3".
                is_fused = not joiner and count > 1 and len({word.kind for word in written[:count]}) == 1
                if not is_fused and folded(phrase) in lexicon:
                    return count, phrase
    return 1, ""


def _parts(word: WrittenWord, lexicon: Mapping[str, Pronunciation]) -> list[WrittenWord]:
    """Splits a word at its hyphens, or also after its apostrophes, if the lexicon has one of the parts."""
    for pattern in (r"[-‐‑־]", r"[-‐‑־]|(?<=['’])") if lexicon and word.kind == "word" else ():
        parts = re.split(pattern, word.text)
        if any(folded(part) in lexicon for part in parts):
            return [replace(word, text=part) for part in parts]
    return [word]
