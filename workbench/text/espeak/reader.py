"""Text to a `Reading` through espeak-ng.

The library returns neither punctuation nor spelling. So the text is split into words here, and each is first said
alone. Each clause is then said whole, which brings out weak forms and liaison, and its phones are shared out among
the words by comparing the two.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import lru_cache, partial
from itertools import accumulate, chain, pairwise

from workbench.speech.phone_symbols import ipa_phone
from workbench.speech.phrasing import split_after
from workbench.speech.reading import Break, Pronunciation, Reading, Syllable, Word
from workbench.text.espeak.library import EspeakFailed, EspeakVoice, phonemise
from workbench.text.espeak.notation import Sound, needs_ascii, spoken_words
from workbench.text.segmentation import WrittenWord, folded, read_words, sentences

_WORD_GAP = "\u200b "
"""The zero-width space stops espeak-ng from saying short words as one, and leaves liaison as it is."""
_MOST_CLAUSE_WORDS = 30
_PIECE = re.compile(r"\d{15}(?=\d)|(?:(?!\d{16}).){1,60}")
"""espeak-ng cuts off what does not fit its buffers, so it is given at most 15 digits or 60 letters as a word."""
_LEAST_KEPT = 0.8
"""A clause that has less than this share of its words' phones has been cut off, and its words are taken alone."""
_TITLE = re.compile(r"\b((?:Mrs?|Ms|Dra?|Prof|Sra?|Srta|[Ss]ig|[Dd]ott|Mme|Mlle|Hr|Dhr|Mevr))\.(?= +\w)")
_HAN = "\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
_HAS_HAN = re.compile(f"[{_HAN}]")
_READS_HAN = ("cmn", "yue", "hak")
_THOUSANDS = re.compile(r"(?<![\d.,])(?<!\d )[1-9]\d{0,2}(?:[ \u00a0\u2009\u202f]\d{3})+(?! ?\d)")
_ACUTE = "\u0301"
_CYRILLIC_VOWELS = "аеёиоуыэюяіїє"
_PLUS_FOR_STRESS = re.compile(rf"\+([{_CYRILLIC_VOWELS}])", re.IGNORECASE)
_RUSSIAN_STRESSED = {"а": "ɑ", "я": "ɑ", "о": "o", "е": "e", "э": "ɛ", "и": "i"}


@dataclass(frozen=True)
class Said:
    """What espeak-ng makes of a text: the sounds of each word that it says, and whether rules made them."""

    words: tuple[tuple[Sound, ...], ...]
    is_by_rule: bool

    @property
    def sounds(self) -> list[Sound]:
        return list(chain(*self.words))

    @property
    def is_loan(self) -> bool:
        return any(sound.is_loan for sound in self.sounds)


@lru_cache(maxsize=1 << 15)
def said(voice: EspeakVoice, text: str) -> Said:
    """Returns what a voice makes of a word or a clause."""
    try:
        answer = phonemise(voice, text, needs_ascii(voice.code))
    except EspeakFailed as error:
        raise EspeakFailed(f"{error} while reading “{text[:60]}”") from error
    return Said(tuple(map(tuple, spoken_words(answer, voice.code))), answer.is_by_rule)


@dataclass(frozen=True)
class Reader:
    """Reads text with one voice. `syllable_spans` gives the start and end of each syllable in a word's phones."""

    voice: EspeakVoice
    syllable_spans: Callable[[tuple[str, ...]], Sequence[tuple[int, int]]]

    def read(self, text: str, lexicon: Mapping[str, Pronunciation]) -> Reading:
        """Returns the words of a text, with their case as written. A number is one word, however long it is to say."""
        text = _THOUSANDS.sub(lambda number: re.sub(r"\s", "", number[0]), text)
        text = _PLUS_FOR_STRESS.sub(rf"\1{_ACUTE}", _TITLE.sub(r"\1", text))
        reading = read_words(text, lexicon, partial(self._alone, lexicon=lexicon), whole_numbers=True)
        words: list[Word] = []
        for clause in split_after(reading.words, Break.PHRASE):
            for first in clause[::_MOST_CLAUSE_WORDS]:
                words += self._together(reading.words[first : min(first + _MOST_CLAUSE_WORDS, clause.stop)], lexicon)
        return replace(reading, words=tuple(words))

    def _alone(self, written: WrittenWord, lexicon: Mapping[str, Pronunciation]) -> Reading:
        words: list[Word] = []
        unspoken = []
        for piece in _pieces(written.text, lexicon):
            is_han = bool(_HAS_HAN.match(piece))
            if folded(piece) in lexicon:
                words.append(Word(piece, (lexicon[folded(piece)],)))
            elif not (spoken := self._said_alone(piece)).words:
                unspoken.append(piece)
            else:
                syllables = tuple(syllable for word in spoken.words for syllable in self._syllables(word))
                if is_han and len(syllables) == len(piece):
                    words += [Word(letter, ((syllable,),)) for letter, syllable in zip(piece, syllables, strict=True)]
                elif _is_stressed(piece):
                    words.append(Word(piece, (self._stressed_as_written(piece, syllables),)))
                else:
                    is_guess = written.kind == "word" and not is_han and (spoken.is_by_rule or spoken.is_loan)
                    words.append(Word(piece, (syllables,), guessed=is_guess))
                if piece.startswith("-") and spoken.words == said(self.voice, piece[1:]).words:
                    unspoken.append("-")
        return Reading(tuple(words), tuple(unspoken))

    def _said_alone(self, text: str) -> Said:
        # Other voices would say "Chinese letter" for each character.
        if _HAS_HAN.match(text) and not self.voice.code.startswith(_READS_HAN):
            return Said((), is_by_rule=False)
        return said(self.voice, text.replace(_ACUTE, "") if _is_stressed(text) else text)

    def _together(self, words: Sequence[Word], lexicon: Mapping[str, Pronunciation]) -> Sequence[Word]:
        """Returns the words of a clause as they are said in one another's company."""
        if len(words) < 2 or any(_HAS_HAN.search(word.text) for word in words):
            return words
        alone = [said(self.voice, word.text) for word in words]
        # A minus sign is read only after a plain space.
        clause = said(self.voice, _WORD_GAP.join(word.text for word in words).replace(f"{_WORD_GAP}-", " -"))
        if len(clause.sounds) < _LEAST_KEPT * sum(len(each.sounds) for each in alone):
            return words
        shares = _shared_out(clause, alone)
        return [
            word
            if not share or folded(word.text) in lexicon or _is_stressed(word.text)
            else replace(word, pronunciations=(tuple(chain(*map(self._syllables, share))),))
            for word, share in zip(words, shares, strict=True)
        ]

    def _syllables(self, sounds: Sequence[Sound]) -> Iterator[Syllable]:
        phones = tuple(sound.phone for sound in sounds)
        for start, end in self.syllable_spans(phones):
            nucleus = next((sound for sound in sounds[start:end] if ipa_phone(sound.phone).is_nucleus), sounds[start])
            yield Syllable(phones[start:end], nucleus.stress, nucleus.tone)

    def _stressed_as_written(self, text: str, syllables: Pronunciation) -> Pronunciation:
        """Moves the stress to the Cyrillic vowel that has an acute accent, a mark which espeak-ng ignores."""
        vowels = re.findall(f"[{_CYRILLIC_VOWELS}]{_ACUTE}?", text.lower())
        if len(vowels) != len(syllables):
            return syllables
        moved = []
        for vowel, syllable in zip(vowels, syllables, strict=True):
            phones = syllable.phones
            # Russian reduces an unstressed vowel, so one that gains the stress needs its full sound back.
            if _ACUTE in vowel and not syllable.stress and self.voice.code.startswith("ru"):
                full = _RUSSIAN_STRESSED.get(vowel[0])
                phones = tuple(full if full and ipa_phone(phone).is_nucleus else phone for phone in phones)
            moved.append(Syllable(phones, int(_ACUTE in vowel)))
        return tuple(moved)


def whole_sentences(text: str) -> Iterator[str]:
    """Yields the sentences as they are written. The full stop of a title such as “Dr.” ends none."""
    masked, start = _TITLE.sub(r"\1_", text), 0
    for sentence in sentences(masked):
        start = masked.index(sentence, start)
        yield text[start : start + len(sentence)]
        start += len(sentence)


def _is_stressed(text: str) -> bool:
    return any(f"{vowel}{_ACUTE}" in text.lower() for vowel in _CYRILLIC_VOWELS) if _ACUTE in text else False


def _pieces(text: str, lexicon: Mapping[str, Pronunciation]) -> Iterator[str]:
    """Cuts a word where Chinese characters begin or end, around the lexicon's words among them, and if it is huge."""
    for run in re.findall(f"[{_HAN}]+|[^{_HAN}]+", unicodedata.normalize("NFC", text)):
        entries = sorted((key for key in lexicon if key in run), key=len, reverse=True) if _HAS_HAN.match(run) else []
        for piece in re.split(f"({'|'.join(map(re.escape, entries))})", run) if entries else [run]:
            yield from _PIECE.findall(piece)


def _shared_out(clause: Said, alone: Sequence[Said]) -> list[Sequence[Sequence[Sound]]]:
    """Returns the part of a spoken clause that belongs to each written word, given how each is said alone."""
    counts = [len(each.words) for each in alone]
    if sum(counts) == len(clause.words):
        return [clause.words[start:end] for start, end in pairwise(accumulate(counts, initial=0))]
    sounds, apart = clause.sounds, [sound.phone for each in alone for sound in each.sounds]
    places = []
    matcher = SequenceMatcher(None, apart, [sound.phone for sound in sounds], autojunk=False)
    for _, start, end, clause_start, clause_end in matcher.get_opcodes():
        places += [min(clause_start + step, clause_end) for step in range(end - start)]
    places = [0, *places[1:], len(sounds)]
    cuts = [places[at] for at in accumulate((len(each.sounds) for each in alone), initial=0)]
    return [[sounds[start:end]] if start < end else [] for start, end in pairwise(cuts)]
