"""The English front end: text to words, syllables and phones."""

import re
from collections.abc import Iterator, Mapping
from types import MappingProxyType

from workbench.speech.reading import Break, Pronunciation, Reading, Word
from workbench.text.english import dictionary
from workbench.text.english.syllables import english_syllables


def read(text: str, lexicon: Mapping[str, Pronunciation] = MappingProxyType({})) -> Reading:
    words, unspoken = [], []
    for token, marks in re.findall(r"([\w']+)([^\w']*)", text.lower() + "."):
        found = (lexicon[token],) if token in lexicon else tuple(map(english_syllables, dictionary.look_up(token)))
        pause = Break.QUESTION if "?" in marks else Break.SENTENCE if "." in marks else Break("," in marks)
        if found:
            words.append(Word(token, found, pause))
        else:
            unspoken.append(token)
    return Reading(tuple(words), tuple(unspoken))


def sentences(text: str) -> Iterator[str]:
    return (match[0].strip() for match in re.finditer(r"[^.?!\s][^.?!]*[.?!]*", text))


def prepare() -> None:
    dictionary.TABLE.get()
