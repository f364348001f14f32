"""Learns a dictionary from recordings that have both text and phone labels."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby

from workbench.errors import WorkbenchError
from workbench.progress import Progress
from workbench.speech.phone_symbols import is_noise
from workbench.speech.phoneset import SILENCE, PhoneSet, is_silence
from workbench.speech.reading import Word
from workbench.text.dictionary.reader import UNSPACED
from workbench.text.dictionary.rules import letters_of, with_stress_accents
from workbench.text.letter_to_sound.word_boundaries import GAP, PUNCTUATED_GAP, phones_by_letter
from workbench.text.segmentation import folded, written_words

_MOST_VARIANTS = 4
_MOST_CELLS = 4_000_000
"""Bounds a recording's letters times its phones. That is about two minutes of speech."""
_FEWEST_MARKS, _LEAST_MARKED_SHARE = 20, 0.02
_MOST_STRESSED_TWICE = 0.1


class NothingToLearn(WorkbenchError):
    """No recording has both labels and a text that fits them."""


@dataclass(frozen=True)
class LabelledText:
    """A recording's text and its labels, with the words that its label file gives, if any."""

    text: str
    labels: Sequence[str]
    words: Sequence[Word] = ()


@dataclass(frozen=True)
class _Said:
    """One word as it was said once."""

    word: str
    labels: tuple[str, ...]
    marked: tuple[str, ...] = ()
    """The labels of the letters that the text marks as stressed."""


def entries_from_labels(
    recordings: Sequence[LabelledText], phoneset: PhoneSet, progress: Progress
) -> dict[str, list[str]]:
    """Returns each word of the texts with the labels that it was given, the commonest variant first."""
    said = [
        _Said(folded(with_stress_accents(word.text)), tuple(_labels_of(word, phoneset)))
        for each in recordings
        for word in each.words
        if any(map(str.isalpha, word.text)) and word.text.isprintable()
    ]
    said += _aligned([each for each in recordings if not each.words], progress)
    said = [each for each in said if each.labels and not any(map(_is_no_speech, each.labels))]
    if not said:
        raise NothingToLearn("no pronunciations can be learned: no recording has both labels and a text that fits them")
    stressed = _stressed_vowels(said, phoneset)
    heard: dict[str, Counter[str]] = defaultdict(Counter)
    for each in said:
        heard[each.word][" ".join(f"ˈ{label}" if label in stressed else label for label in each.labels)] += 1
    return {word: [variant for variant, _ in heard[word].most_common(_MOST_VARIANTS)] for word in sorted(heard)}


def _is_no_speech(label: str) -> bool:
    return is_silence(label) or is_noise(label)


def _labels_of(word: Word, phoneset: PhoneSet) -> Iterator[str]:
    for syllable in word.pronunciations[0]:
        if syllable.stress in (1, 2):
            yield "ˈ" if syllable.stress == 1 else "ˌ"
        yield from (phoneset.resolve(phone) or phone for phone in syllable.phones)


def _aligned(recordings: Sequence[LabelledText], progress: Progress) -> Iterator[_Said]:
    """Yields the words of the recordings with their labels. A text with digits says more than it spells, so is left."""
    texts, pairs = [], []
    for recording in recordings:
        written = written_words(with_stress_accents(recording.text))
        runs = groupby((label.strip() for label in recording.labels), _is_no_speech)
        labels = [label for is_pause, run in runs for label in ([SILENCE] if is_pause else run)]
        words = [
            (part, PUNCTUATED_GAP if word.break_after and at == len(parts) else GAP)
            for word in written
            if word.kind == "word" and (parts := _characters_if_unspaced(folded(word.text)))
            for at, part in enumerate(parts, 1)
        ]
        letters = PUNCTUATED_GAP + "".join(letters_of(word)[0] + gap for word, gap in words)
        if words and 0 < len(letters) * len(labels) <= _MOST_CELLS and all(word.kind != "number" for word in written):
            texts.append([word for word, _ in words])
            pairs.append((letters, labels))
    for text, (_, labels), counts in zip(texts, pairs, phones_by_letter(pairs, progress), strict=True):
        starts, at = [0, *accumulate(counts or ())], 1
        for word in text if counts else ():
            letters, stressed = letters_of(word)
            marked = (label for place in stressed for label in labels[starts[at + place] : starts[at + place + 1]])
            yield _Said(word, tuple(labels[starts[at] : starts[at + len(letters)]]), tuple(marked))
            at += len(letters) + 1


def _characters_if_unspaced(word: str) -> list[str]:
    """Returns a word whole, or in a script without spaces each character with its combining marks."""
    if not UNSPACED.search(word):
        return [word]
    characters: list[str] = []
    for each in word:
        if characters and unicodedata.category(each)[0] == "M":
            characters[-1] += each
        else:
            characters.append(each)
    return characters


def _stressed_vowels(said: Sequence[_Said], phoneset: PhoneSet) -> set[str]:
    """Returns the labels that the text's stress marks show to be stressed vowels, if the labels tell those apart."""
    marked = (label for each in said for label in each.marked)
    counts = Counter(label for label in marked if phoneset[phoneset.resolve(label) or SILENCE].is_nucleus)
    vowels = {label for label, count in counts.items() if count >= _LEAST_MARKED_SHARE * counts.total()}
    stressed_twice = sum(sum(label in vowels for label in each.labels) > 1 for each in said)
    return vowels if counts.total() >= _FEWEST_MARKS and stressed_twice < _MOST_STRESSED_TWICE * len(said) else set()
