"""Typographic characters reduced to those that the rules know."""

import re
import unicodedata

from workbench.text.english.vocabulary import word_table

SYMBOLS = word_table(
    "& and, + plus, = equals, @ at, # hash, % percent, ‰ per mille, / slash, \\ backslash, < less than, "
    "> greater than, ≤ at most, ≥ at least, ≠ is not equal to, ≈ approximately, ± plus or minus, × times, "
    "÷ divided by, − minus, ° degrees, § section, ¶ paragraph, © copyright, ® registered, ™ trademark, "
    "$ dollars, £ pounds, € euros, ¥ yen, ₹ rupees, ¢ cents, ² squared, ³ cubed, √ square root of, ∞ infinity, "
    "№ number, π pi, α alpha, β beta, γ gamma, δ delta, λ lambda, μ mu, µ micro, σ sigma, Ω omega"
)
LETTER = "A-Za-zÀ-ÖØ-öø-ɏḀ-ỿ"
"""The Latin letters, for use in a character class."""

_PLAIN_FORMS = {
    **dict.fromkeys("‘’‚‛ʼʻ´′", "'"),
    **dict.fromkeys("“”„‟«»‹›″", '"'),
    **dict.fromkeys("‐‑‒", "-"),
    **dict.fromkeys("\u00ad\u200c\u200d\u2060\ufeff", ""),
    **{"\u200b": " ", "―": "—", "⁄": "/", "。": ". ", "、": ", ", "\u2029": "\n\n"},
}
_UNACCENTED = str.maketrans(word_table("æ ae, œ oe, ø o, ł l, đ d, ð th, þ th, ß ss, ı i, ħ h, ŋ ng"))
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
# Unicode normalisation is quadratic in the length of a pile of accents.
_ACCENTED = re.compile(f"[{LETTER}][\u0300-\u036f]{{1,4}}")


def tidy(text: str) -> str:
    """Straighten quotes and open up ligatures. Accents stay, since a lexicon's words may have them."""
    if text.isascii():
        return text
    composed = _ACCENTED.sub(lambda match: unicodedata.normalize("NFC", match[0]), text)
    return _NOT_ASCII.sub(lambda match: _plain_form(match[0]), composed)


def unaccented(word: str) -> str:
    """A word in lower case without its accents. Letters with no English counterpart remain."""
    if word.isascii():
        return word.lower()
    parts = unicodedata.normalize("NFD", word.lower())
    return "".join(part for part in parts if not unicodedata.combining(part)).translate(_UNACCENTED)


def _plain_form(character: str) -> str:
    if character in _PLAIN_FORMS or character in SYMBOLS:
        return _PLAIN_FORMS.get(character, character)
    if character.isdecimal():
        return str(int(character))
    plain = unicodedata.normalize("NFKC", character)
    if "⁄" in plain:
        return " " + plain.replace("⁄", "/")
    return plain if plain.isascii() else character
