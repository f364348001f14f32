"""Which phones each letter of a dictionary word stands for, found by expectation maximisation."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints

_ITERATIONS = 6
_SAMPLE_WORDS, _LONGEST_STEP = 10_000, 12
"""So many words, or every twelfth of a large dictionary, are enough to estimate the probabilities."""
_SMOOTHED_LETTERS = 128
"""Probability is set aside for unseen pairings as if the alphabet had at least so many letters."""
_FIRST_GUESS = (0.3, 1.0, 0.02)
"""How likely a letter is to stand for no phone, for one and for two."""


@dataclass(frozen=True)
class _Batch:
    """Words with the same numbers of letters and of phones."""

    letters: Ints
    """(letters, words)"""
    phones: Ints
    """(phones, words)"""


def align(entries: Sequence[tuple[str, str]], unmarked: Callable[[str], str]) -> tuple[list[str], Ints]:
    """Pair each letter of (word, transcription) entries with up to two phones.

    Returns the graphones, such as "x k s", of which number 0 is the edge of a word; and all the words as one
    stream of graphone numbers, with an edge before and after each. Words that cannot be aligned are left out.
    `unmarked` gives a phone without its stress or tone.
    """
    alphabet = sorted({"\0", *"".join(word for word, _ in entries)})
    names, batches = _encode(entries, np.array([ord(letter) for letter in alphabet]))
    if not batches:
        return [""], np.zeros(1, np.int64)
    # Stress has no bearing on alignment, so the vowels of each quality share their counts.
    quality = np.unique([unmarked(name) for name in names], return_inverse=True)[1]
    size = int(quality.max()) + 1
    guess = np.full((len(alphabet), size, size), _FIRST_GUESS[2])
    guess[:, 0, 0], guess[:, 0, 1:] = _FIRST_GUESS[:2]
    probabilities = guess.ravel()
    plain = [_Batch(batch.letters, quality[batch.phones]) for batch in batches]
    step = min(max(len(entries) // _SAMPLE_WORDS, 1), _LONGEST_STEP)
    sample = [_pairings(b.letters[:, ::step], b.phones[:, ::step], size) for b in plain]
    events = np.concatenate([pairings.ravel() for pairings in sample])
    for _ in range(_ITERATIONS):
        weights = np.concatenate([_posteriors(probabilities[pairings]).ravel() for pairings in sample])
        counts = np.bincount(events, weights, len(probabilities)) + 1e-4
        probabilities = counts / (counts.sum() + 1e-4 * max(_SMOOTHED_LETTERS - len(alphabet), 0) * size**2)
    scores = np.log(probabilities).astype(np.float32)
    streams = [
        _best_graphones(scores[_pairings(bare.letters, bare.phones, size)], batch, len(names))
        for bare, batch in zip(plain, batches, strict=True)
    ]
    codes, stream = np.unique(np.concatenate([[0], *streams]), return_inverse=True)
    parts = zip(*np.unravel_index(codes[1:], (len(alphabet), len(names), len(names))), strict=True)
    return ["", *(" ".join(f"{alphabet[letter]} {names[a]} {names[b]}".split()) for letter, a, b in parts)], stream


def _encode(entries: Sequence[tuple[str, str]], alphabet: Ints) -> tuple[list[str], list[_Batch]]:
    groups = defaultdict(list)
    for entry in entries:
        groups[len(entry[0]), entry[1].count(" ") + 1].append(entry)
    numbers: dict[str, int] = defaultdict(lambda: len(numbers), {"": 0})
    batches = []
    for (letter_count, phone_count), group in groups.items():
        if phone_count <= 2 * letter_count:
            words, transcriptions = zip(*group, strict=True)
            letters = alphabet.searchsorted(np.frombuffer("".join(words).encode("utf-32-le"), "<u4")).astype(np.int32)
            phones = np.fromiter(map(numbers.__getitem__, " ".join(transcriptions).split()), np.int32)
            batches.append(_Batch(letters.reshape(len(group), -1).T, phones.reshape(len(group), -1).T))
    return list(numbers), batches


def _pairings(letters: Ints, phones: Ints, size: int) -> Ints:
    """(letters, 3, phones + 1, words): a code for each letter taking 0, 1 or 2 phones that end at each place."""
    chunks = np.zeros((3, len(phones) + 1, phones.shape[1]), np.int32)
    chunks[1, 1:] = phones
    chunks[2, 2:] = phones[:-1] * size + phones[1:]
    return np.ascontiguousarray(letters)[:, None, None] * size**2 + chunks


def _posteriors(steps: Floats) -> Floats:
    """Forward-backward over the probabilities of `_pairings`."""
    letters, _, places, words = steps.shape
    forward, backward = np.zeros((2, letters + 1, places, words))
    forward[0, 0] = backward[-1, -1] = 1
    arriving = np.zeros_like(steps)
    for at, back in zip(range(letters), reversed(range(letters)), strict=True):
        for taken in range(3):
            arriving[at, taken, taken:] = forward[at, : places - taken] * steps[at, taken, taken:]
            backward[back, : places - taken] += backward[back + 1, taken:] * steps[back, taken, taken:]
        forward[at + 1] = arriving[at].sum(axis=0)
    posteriors: Floats = arriving * backward[1:, None] / (forward[-1, -1] + 1e-300)
    return posteriors


def _best_graphones(steps: Floats, batch: _Batch, size: int) -> Ints:
    """Viterbi over the log probabilities of `_pairings`. Each word's codes are followed by 0."""
    letters, _, places, words = steps.shape
    # Whole numbers add exactly, so that a doubled letter's tie always falls the same way.
    steps = np.round(steps * 64)
    best = np.full((places, words), -np.inf, np.float32)
    best[0] = 0
    for step in steps:
        for taken in range(3):
            step[taken, :taken] = -np.inf
            step[taken, taken:] += best[: places - taken]
        best = step.max(axis=0)
    codes = np.zeros((words, letters + 1), np.int64)
    place, word = np.full(words, places - 1), np.arange(words)
    for at in reversed(range(letters)):
        count = steps[at, :, place, word].argmax(axis=1)
        last = batch.phones[place - 1, word] * (count > 0)
        first = batch.phones[np.maximum(place - 2, 0), word] * (count > 1)
        codes[:, at] = (batch.letters[at].astype(np.int64) * size + first) * size + last
        place -= count
    return codes.ravel()
