"""Text to words, each with its morae, their pitch and the ways a speaker may say them."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, combinations, islice

from workbench.speech.reading import Break, Pronunciation, Reading, Syllable, Word
from workbench.text.japanese import kana
from workbench.text.japanese.analyser import Morpheme
from workbench.text.japanese.morae import Mora, devoiced, may_devoice, stresses, voiced
from workbench.text.japanese.overrides import Overrides
from workbench.text.japanese.splitting import sentences
from workbench.text.japanese.spoken import as_spoken

MAX_VARIANTS = 8
_HALF_WIDTH_KANA = re.compile("[\uff61-\uff9f]+")


def read(text: str, lexicon: Mapping[str, Pronunciation]) -> Reading:
    morphemes = _morphemes(text, lexicon)
    unspoken = (word.text.strip() for word in morphemes if not word.morae and any(map(_carries_meaning, word.text)))
    return Reading(_words(morphemes), tuple(unspoken))


def read_transcript(text: str, spoken: str, lexicon: Mapping[str, Pronunciation]) -> tuple[Word, ...]:
    """Where `spoken` is kana, it decides the phones, and the text gives the words and their accents."""
    options = list(kana.readings(spoken))
    if not options or not kana.is_kana(spoken):
        return read(spoken if any(map(str.isalnum, spoken)) else text, lexicon).words
    morphemes = _morphemes(text, lexicon)
    if not any(word.morae for word in morphemes):
        morphemes = _morphemes(spoken, lexicon)
    return _words(as_spoken(morphemes, options))


def _morphemes(text: str, lexicon: Mapping[str, Pronunciation]) -> list[Morpheme]:
    text = unicodedata.normalize("NFC", _HALF_WIDTH_KANA.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text))
    overrides, morphemes = Overrides(lexicon), []
    for sentence in sentences(text):
        morphemes += overrides.analyse(sentence)
        morphemes.append(Morpheme("", 0, 0, pause=Break.PHRASE if sentence[-1] in "、，," else Break.SENTENCE))
    return morphemes


def _carries_meaning(character: str) -> bool:
    return unicodedata.category(character) in ("Lo", "Ll", "Lu", "Nd", "Nl", "No", "So", "Sc", "Co")


def _words(morphemes: Sequence[Morpheme]) -> tuple[Word, ...]:
    spoken: list[Morpheme] = []
    for word in morphemes:
        if word.morae:
            spoken.append(word if spoken and not spoken[-1].pause else replace(word, starts_group=True))
        elif spoken:
            spoken[-1] = replace(spoken[-1], pause=max(spoken[-1].pause, word.pause))
    pitches = _pitches(spoken)
    words = []
    for at, word in enumerate(spoken):
        following = spoken[at + 1].morae[0] if at + 1 < len(spoken) and not word.pause else None
        pitch = list(islice(pitches, len(word.morae)))
        variants = tuple(tuple(map(Syllable, morae, pitch)) for morae in _variants(word, following))
        words.append(Word(word.text, variants, word.pause, word.is_function, word.starts_group, word.guessed))
    return tuple(words)


def _pitches(words: Sequence[Morpheme]) -> Iterator[int]:
    """The stress of every mora, an accent phrase at a time."""
    starts = [at for at, word in enumerate(words) if word.starts_group]
    for first, stop in zip(starts, [*starts[1:], len(words)], strict=False):
        yield from stresses(sum(len(word.morae) for word in words[first:stop]), words[first].accent)


def _variants(word: Morpheme, following: Mora | None) -> Iterator[list[Mora]]:
    """The word as analysed, then with ever more of its doubtful morae said the other way."""
    changes = list(word.alternatives)
    for at, (mora, after) in enumerate(zip(word.morae, [*word.morae[1:], following], strict=True)):
        if mora != voiced(mora):
            changes.append((at, voiced(mora)))
        elif may_devoice(mora, after):
            changes.append((at, devoiced(mora)))
    choices = chain.from_iterable(combinations(changes, count) for count in range(len(changes) + 1))
    for chosen in map(dict, islice(choices, MAX_VARIANTS)):
        yield [chosen.get(at, mora) for at, mora in enumerate(word.morae)]
