"""Turns a message into well-formed SSML in which characters, keys, punctuation and capitals are words.

The server has already named the symbols that its own tables know, in the user's language. The names here are for
those that it leaves, and are in English.
"""

import html
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from anyascii import anyascii

from workbench.formats.ssml_text import unescaped
from workbench.speechd.message import Kind, Message

CAPITAL_MARK = "__workbench_capital"
"""The name of a mark that stands for the sound which shows a capital letter."""

_TAG = re.compile(r"""(<!--.{0,2000}?-->|<[/?!]?[A-Za-z](?:[^<>"']|"[^<"]*"|'[^<']*')*+>)""", re.DOTALL)
_MARK = re.compile(r"""<mark\s+name\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_TOKEN = re.compile(r"[^\W_]+(?:['’][^\W_]+)*|.", re.DOTALL)
_SOME = "#$%&*+/<=>@\\^_|~"
_NAMED_AT = {"some": _SOME, "most": _SOME + '"()-:;[]`{}'}
_NAMES = {
    **{" ": "space", "\t": "tab", "\n": "new line", "\r": "return", ".": "dot", "-": "dash", "_": "underscore"},
    **{"/": "slash", "\\": "backslash", "@": "at", "#": "hash", "*": "star", "^": "caret", "|": "bar", '"': "quote"},
}
_KEY_WORDS = {"kp": "keypad", "next": "page down", "prior": "page up", "ctrl": "control"}
_NEEDLESS_IN_NAME = re.compile(r"^latin (?:small|capital) letter |\b(?:small|capital) letter | sign$")


@dataclass(frozen=True)
class Wording:
    message: Message
    can_read: Callable[[str], bool]
    """Says whether the voice finds anything to say in a character."""
    is_english: bool

    def ssml(self) -> str:
        """Returns the message with its own markup, which may be malformed."""
        return "".join(self._parts(keeps_tags=True))

    def plain_ssml(self) -> str:
        """Returns the message with none of its markup but the marks. This is well-formed whatever the message holds."""
        return f"<speak>{''.join(self._parts(keeps_tags=False))}</speak>"

    def by_name(self) -> str:
        """Returns SSML that names each character, for a message that has no words. It is empty for a blank one."""
        text = unescaped(_TAG.sub("", self.message.text)).strip()
        return f"<speak>{self._spelled(text[:40])}</speak>" if text else ""

    def _parts(self, keeps_tags: bool) -> Iterator[str]:
        if self.message.kind is not Kind.TEXT:
            yield f"<speak>{self._short_message()}</speak>" if keeps_tags else self._short_message()
            return
        word = self._spelled_text if self.message.is_spelled else self._running_text
        for at, part in enumerate(_TAG.split(self.message.text)):
            if at % 2 == 0:
                yield word(unescaped(part))
            elif keeps_tags:
                yield part
            elif mark := _MARK.match(part):
                yield _mark(unescaped(mark[1] or mark[2] or ""))
            else:
                yield " "

    def _short_message(self) -> str:
        text = self.message.text
        if self.message.kind is Kind.CHARACTER or len(text) == 1:
            return self._spelled(" " if text == "space" else text)
        # A key's name is such as "control_alt_delete" or "kp-+", and a sound icon's such as "new-mail".
        names = re.findall(r"[^\W_]+|(?<![^_-])[_-]$|[^\w\s-]", text)
        return " ".join(
            self._character(name) if len(name) == 1 else self._running_text(_KEY_WORDS.get(name, name.lower()))
            for name in names
        )

    def _spelled_text(self, text: str) -> str:
        """Spells each word as a sentence of its own, so that a long text begins as soon as a short one."""
        return "".join(f"<s>{self._spelled(word)}</s>" for word in text.split())

    def _spelled(self, text: str) -> str:
        return ", ".join(map(self._character, unicodedata.normalize("NFC", text)))

    def _character(self, character: str) -> str:
        # An English voice reads "é" as "e", which would hide the difference from someone who is spelling.
        if character.isalnum() and self.can_read(character) and (character.isascii() or not self.is_english):
            said = f'<say-as interpret-as="characters">{character}</say-as>'
        else:
            said = _name(character)
        return self._capital(character) + said

    def _capital(self, word: str) -> str:
        signs = {"spell": "capital ", "icon": _mark(CAPITAL_MARK)}
        return signs.get(self.message.capitals, "") if word[0].isupper() else ""

    def _running_text(self, text: str) -> str:
        return "".join(map(self._token, _TOKEN.findall(unicodedata.normalize("NFC", text))))

    def _token(self, token: str) -> str:
        if token[0].isalnum():
            return self._capital(token) + html.escape("".join(map(self._readable, token)), quote=False)
        category = unicodedata.category(token)
        if token.isspace() or category in ("Cc", "Cs") or token in "\ufffe\uffff":
            return "\n" if token == "\n" else " "
        level = self.message.punctuation
        is_asked_for = token in _NAMED_AT.get(level, "") or (level == "all" and category[0] in "PS")
        is_lost = category in ("So", "Sm", "Sc", "Co", "Cn") and not token.isascii() and not self.can_read(token)
        if is_asked_for or is_lost:
            # Punctuation that ends a phrase stays as well, for the sake of its pause.
            return f" {_name(token)}{token if token in '.,;:!?' else ''} "
        return html.escape(token, quote=False)

    def _readable(self, letter: str) -> str:
        """Returns a letter of a script that an English voice cannot read in Latin letters, or else by its name."""
        if letter.isascii() or not self.is_english or letter == "’" or self.can_read(letter):
            return letter
        return anyascii(letter) or f" {_name(letter)} "


def _mark(name: str) -> str:
    return f'<mark name="{html.escape("".join(filter(str.isprintable, name)))}"/>'


def _name(character: str) -> str:
    name = _NAMES.get(character) or unicodedata.name(character, "").lower().replace("-", " ")
    name = re.sub(r"\b[a-z]\b", lambda letter: letter[0].upper(), _NEEDLESS_IN_NAME.sub("", name))
    return name or f"character {ord(character)}"
