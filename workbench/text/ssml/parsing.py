"""Reads SSML into a `Document`. Expat checks the XML, and is never allowed to see a doctype, so it has no entities."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from xml.parsers import expat

from workbench.errors import WorkbenchError
from workbench.formats.ssml_text import SsmlError
from workbench.speech.phoneset import SILENCE
from workbench.text.languages.base import MAX_TEXT_LENGTH, Language
from workbench.text.ssml import values
from workbench.text.ssml.document import Document
from workbench.text.ssml.say_as import SPELLING, said_as
from workbench.text.ssml.sentence import Pronounced, Style

MAX_DEPTH = 50
MAX_BREAK_S = 20.0
MAX_REPLACED = 1000
"""The most characters that `say-as` and `phoneme` may hold."""
_MOST_NOTICES = 20
_PROSODY = {
    "rate": values.with_rate,
    "pitch": values.with_pitch,
    "range": values.with_range,
    "volume": values.with_volume,
}
_ATTRIBUTES = {
    "speak": ("version",),
    "p": (),
    "s": (),
    "break": ("time", "strength"),
    "prosody": tuple(_PROSODY),
    "emphasis": ("level",),
    "phoneme": ("ph", "alphabet", "type"),
    "say-as": ("interpret-as", "format", "detail"),
    "sub": ("alias",),
    "mark": ("name",),
}
_NEEDED = {"phoneme": "ph", "say-as": "interpret-as", "sub": "alias", "mark": "name"}
_NOT_SPOKEN = ("metadata", "desc")
"""SSML says that what these hold is not for speaking."""
_CAUSES = {
    expat.errors.XML_ERROR_UNDEFINED_ENTITY: "entities other than &lt; &gt; &amp; &quot; and &apos; are refused",
    expat.errors.XML_ERROR_INVALID_TOKEN: "this is not well-formed XML; in text, write & as &amp; and < as &lt;",
    expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT: "nothing may follow </speak>",
    expat.errors.XML_ERROR_UNCLOSED_TOKEN: "this tag is not finished",
}


def parse(source: str, language: Language) -> Document:
    """Returns the text and markup of SSML. What is not understood adds a notice, and bad XML raises `SsmlError`."""
    if len(source) > MAX_TEXT_LENGTH:
        raise WorkbenchError(f"the text has {len(source):,} characters; the limit is {MAX_TEXT_LENGTH:,}")
    return _Parser(source, language).read()


@dataclass
class _Element:
    name: str
    attributes: Mapping[str, str]
    style: Style
    at: int
    held: list[tuple[str, int, int]] = field(default_factory=list)
    """If the element replaces its text: each character of that, with the stretch of the input that gave it."""


class _Parser:
    def __init__(self, source: str, language: Language) -> None:
        self._source, self._language, self._document = source, language, Document()
        self._at = len(source) - len(re.sub(r"^[\s\ufeff]+", "", source))
        self._bytes, self._byte = source[self._at :].encode("utf-8", "surrogatepass"), 0
        self._open: list[_Element] = []
        self._holder: _Element | None = None
        self._line_ends = 0
        self._is_cdata = False
        self._expat = parser = expat.ParserCreate("utf-8")
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = self._text, self._doctype
        parser.StartCdataSectionHandler = parser.EndCdataSectionHandler = self._toggle_cdata

    def read(self) -> Document:
        try:
            self._expat.Parse(self._bytes, True)
        except expat.ExpatError as error:
            cause = expat.errors.messages[error.code]
            if self._open and cause in (expat.errors.XML_ERROR_TAG_MISMATCH, expat.errors.XML_ERROR_NO_ELEMENTS):
                cause = f"</{self._open[-1].name[:40]}> was expected"
            at = self._place(self._expat.ErrorByteIndex)
            raise SsmlError(self._source, at, _CAUSES.get(cause, cause)) from None
        return self._document

    def _place(self, byte: int) -> int:
        """Returns the number of the character at a byte. Expat only moves forwards, so the count is kept."""
        if byte > self._byte:
            self._at += sum(each & 0xC0 != 0x80 for each in self._bytes[self._byte : byte])
            self._byte = byte
        return self._at

    def _refusal(self, cause: str) -> SsmlError:
        return SsmlError(self._source, self._place(self._expat.CurrentByteIndex), cause)

    def _notice(self, notice: str) -> None:
        notices = self._document.notices
        if len(notices) <= _MOST_NOTICES and notice not in notices:
            notices.append(notice if len(notices) < _MOST_NOTICES else "More of the SSML is not understood.")

    def _doctype(self, *declaration: object) -> None:
        at = self._source.rfind("<!DOCTYPE", 0, self._place(self._expat.CurrentByteIndex) + 1)
        raise SsmlError(self._source, max(at, 0), "doctypes and entities are refused")

    def _toggle_cdata(self) -> None:
        self._is_cdata = not self._is_cdata

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if not self._open and name != "speak":
            raise self._refusal(f"the outermost element must be <speak>, not <{name[:40]}>")
        if len(self._open) >= MAX_DEPTH:
            raise self._refusal(f"elements may be nested at most {MAX_DEPTH} deep")
        style = self._open[-1].style if self._open else Style()
        element = _Element(name, attributes, style, self._place(self._expat.CurrentByteIndex))
        self._open.append(element)
        self._line_ends = 0
        if self._holder and name != "mark":
            if self._holder.name not in _NOT_SPOKEN:
                self._notice(f"<{self._holder.name}> may hold only text, so <{name[:40]}> in it is ignored.")
        elif name in _NOT_SPOKEN:
            self._holder = element
        elif name not in _ATTRIBUTES:
            self._notice(f"The SSML tag <{name[:40]}> is not supported. Its text is read as it stands.")
        elif name in _NEEDED and _NEEDED[name] not in attributes:
            self._notice(f"<{name}> is ignored where it has no {_NEEDED[name]}.")
        else:
            self._check_attributes(element)
            self._begin(element)

    def _check_attributes(self, element: _Element) -> None:
        for key, value in element.attributes.items():
            if key == "xml:lang":
                own = _main_language(self._language.code)
                if len(own) <= 3 and _main_language(value) not in (own, "", "c"):
                    self._notice(f"Text that is marked as “{value[:40]}” is read as {self._language.name}.")
            elif key not in _ATTRIBUTES[element.name] and not key.startswith(("xml", "xsi:")):
                self._notice(f"The attribute {key[:40]} of <{element.name}> is not supported, and is ignored.")

    def _begin(self, element: _Element) -> None:
        name, attributes = element.name, element.attributes
        if name in ("p", "s"):
            self._document.end_sentence(opens_whole=name == "s")
        elif name == "mark":
            self._document.mark(attributes["name"])
        elif name == "break":
            self._break(element)
        elif name == "emphasis":
            level = attributes.get("level", "moderate").strip().lower()
            if level not in values.EMPHASES:
                self._ignore(element, "level")
            element.style = replace(element.style, emphasis=level if level in values.EMPHASES else "moderate")
        elif name == "prosody":
            for key in [key for key in _PROSODY if key in attributes]:
                try:
                    element.style = _PROSODY[key](element.style, attributes[key].strip().lower())
                except ValueError:
                    self._ignore(element, key)
            element.style = values.bounded(element.style)
        elif name != "speak":
            self._holder = element

    def _ignore(self, element: _Element, key: str) -> None:
        self._notice(f"{key}=“{element.attributes[key][:40]}” of <{element.name}> is not understood, and is ignored.")

    def _break(self, element: _Element) -> None:
        strength = element.attributes.get("strength", "medium").strip().lower()
        if strength not in values.STRENGTHS_S:
            self._ignore(element, "strength")
        seconds = values.STRENGTHS_S.get(strength, values.STRENGTHS_S["medium"])
        if "time" in element.attributes:
            try:
                seconds = values.seconds_of(element.attributes["time"].strip().lower())
            except ValueError:
                self._ignore(element, "time")
        if self._document.pause(seconds, "" if self._language.reads_text else SILENCE) > MAX_BREAK_S:
            raise self._refusal(f"a break, or several in a row, may last at most {MAX_BREAK_S:g} seconds")

    def _text(self, text: str) -> None:
        start = self._place(self._expat.CurrentByteIndex)
        is_reference = self._source[start] == "&" and not self._is_cdata
        end = self._source.index(";", start) + 1 if is_reference else start + len(text)
        if self._holder:
            if self._holder.name in ("say-as", "phoneme") and len(self._holder.held) + len(text) > MAX_REPLACED:
                raise self._refusal(f"<{self._holder.name}> may hold at most {MAX_REPLACED:,} characters")
            self._holder.held += [
                (letter, start, end) if is_reference else (letter, at, at + 1) for at, letter in enumerate(text, start)
            ]
            return
        # Expat gives each line end by itself. A blank line ends a sentence, as it does in plain text.
        self._line_ends = 0 if text.strip() else self._line_ends + text.count("\n")
        if self._line_ends > 1 and all(each.name != "s" for each in self._open):
            self._document.end_sentence()
        self._document.write(text, start, end, self._open[-1].style, is_literal=not is_reference)

    def _end(self, name: str) -> None:
        element, self._line_ends = self._open.pop(), 0
        if element is self._holder:
            self._holder = None
            if name not in _NOT_SPOKEN:
                self._document.keep_apart()
                self._replace(element)
                self._document.keep_apart()
        elif not self._holder and (name in ("p", "s") or not self._open):
            self._document.close_marks()
            self._document.end_sentence()

    def _replace(self, element: _Element) -> None:
        """Writes what `sub`, `phoneme` or `say-as` makes of its text."""
        document, attributes, style = self._document, element.attributes, element.style
        visible = [each for each in element.held if not each[0].isspace()]
        start, end = (visible[0][1], visible[-1][2]) if visible else (element.at, element.at)
        text = " ".join("".join(letter for letter, _, _ in element.held).split())
        if element.name == "sub":
            document.write(attributes["alias"], start, end, style)
        elif not self._language.reads_text:
            document.write(attributes.get("ph", text), start, end, style)
            if element.name == "say-as":
                self._notice("A voice that reads only phones ignores <say-as>.")
        elif element.name == "phoneme":
            # Without its full stops it cannot be taken for two sentences.
            written = " ".join(re.sub(r"[.!?…。！？]", " ", text).split()) or "x"
            document.write(written, start, end, style)
            phones, alphabet = attributes["ph"].strip() or " ", attributes.get("alphabet", "").strip().lower()
            document.pronounced.append(Pronounced(len(document) - len(written), len(document), phones, alphabet))
        elif (kind := attributes["interpret-as"].strip().lower()) in SPELLING:
            for letter, start, end in visible:
                name, notice = said_as("character", "", letter, self._language)
                document.write(name, start, end, style)
                document.keep_apart()
                if name == letter and letter.isalpha():
                    document.pronounced.append(Pronounced(len(document) - 1, len(document)))
                if notice:
                    self._notice(notice)
        else:
            words, notice = said_as(kind, attributes.get("format", "").strip().lower(), text, self._language)
            document.write(words, start, end, style)
            if notice:
                self._notice(notice)


def _main_language(code: str) -> str:
    main = re.split(r"[-_]", code.strip().lower())[0]
    return {"cmn": "zh", "yue": "zh", "nb": "no"}.get(main, main)
