"""Aligns an utterance again, either whole or only where a change of text affects it."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import groupby

from workbench.align import Acoustics, align
from workbench.dsp.framing import FRAMES_PER_S
from workbench.project.edit.label_edits import EditRefused, splice_labels
from workbench.project.recordings.utterance import Utterance, UtteranceText
from workbench.speech.reading import Pronunciation, Word
from workbench.speech.segmentation import Segmentation


def with_text(utterance: Utterance, text: str, acoustics: Acoustics) -> Utterance:
    """Returns the utterance with a new transcript, aligned again around the words that changed.

    The words next to a change are aligned again too, unless a person corrected them. Other words keep their labels, and
    every word that stays keeps any pronunciation that was set for it.
    """
    reworded = replace(utterance, script=UtteranceText(text))
    old_words, new_words = ([word.text for word in each.words] for each in (utterance, reworded))
    spelling = SequenceMatcher(None, old_words, new_words, autojunk=False)
    moved = {old + at: new + at for old, new, size in spelling.get_matching_blocks() for at in range(size)}
    own = {moved[old]: value for old, value in utterance.script.pronunciations.items() if old in moved}
    reworded = replace(utterance, script=UtteranceText(text, own))
    if not reworded.words:
        return reworded
    changed = [(first, stop) for tag, first, stop, _, _ in spelling.get_opcodes() if tag != "equal"]
    # The neighbours move too, as the changed words will want more time or less.
    loose = {word for first, stop in changed for word in range(first - 1, stop + 1)} - _corrected_words(utterance)
    kept = {old: new for old, new in moved.items() if old not in loose}
    return _realigned(utterance, reworded, kept, acoustics)


def with_pronunciation(
    utterance: Utterance, word: int, pronunciation: Pronunciation, acoustics: Acoustics
) -> Utterance:
    """Returns the utterance with word number `word` pronounced as given. Only that word is aligned again."""
    script = replace(utterance.script, pronunciations={**utterance.script.pronunciations, word: pronunciation})
    kept = {number: number for number in range(len(utterance.words)) if number != word}
    return _realigned(utterance, replace(utterance, script=script), kept, acoustics)


def realigned(utterance: Utterance, acoustics: Acoustics, stretch: tuple[int, int] | None = None) -> Utterance:
    """Returns the utterance with the words that overlap `stretch`, a range of samples, aligned again.

    Without a stretch, all words are aligned again except those in which a person corrected or approved a label.
    """
    if not utterance.words:
        raise EditRefused("there is no transcript to align with")
    kept, bounds = _corrected_words(utterance), utterance.labels.bounds
    if stretch:
        spans = utterance.match.transcription.word_spans()
        kept = {word for word, first, stop in spans if bounds[stop] <= stretch[0] or bounds[first] >= stretch[1]}
    return _realigned(utterance, utterance, {word: word for word in kept}, acoustics)


def _corrected_words(utterance: Utterance) -> set[int]:
    tokens = utterance.match.transcription.tokens
    phones = range(len(tokens)) if utterance.is_approved else utterance.corrected_phones
    return {tokens[phone].word for phone in phones} - {-1}


def _realigned(before: Utterance, after: Utterance, kept: dict[int, int], acoustics: Acoustics) -> Utterance:
    """Returns `after` with new labels for every run of words that is not kept.

    `kept` has the words that keep their labels, and maps each one's number in `before` to its number in `after`.
    """
    bounds, labels = before.labels.bounds, before.labels
    spans = {
        kept[word]: (bounds[first], bounds[stop])
        for word, first, stop in before.match.transcription.word_spans()
        if word in kept
    }
    for is_kept, run in groupby(range(len(after.words)), spans.__contains__):
        numbers = list(run)
        if not is_kept:
            start = spans[numbers[0] - 1][1] if numbers[0] else 0
            end = spans[numbers[-1] + 1][0] if numbers[-1] + 1 in spans else before.sample_count
            labels = splice_labels(
                labels, start, _aligned(before, [after.words[at] for at in numbers], start, end, acoustics)
            )
    placed = (before.realigned_bounds & set(labels.bounds)) | (set(labels.bounds) - set(bounds))
    return replace(after, labels=labels, realigned_bounds=placed)


def _aligned(utterance: Utterance, words: Sequence[Word], start: int, end: int, acoustics: Acoustics) -> Segmentation:
    first, last = (round(sample * FRAMES_PER_S / utterance.rate) for sample in (start, end))
    frames = utterance.analysis.frames[first : last + 1]
    return align(acoustics, frames, words, utterance.rate, end - start, utterance.speaker.phoneset)
