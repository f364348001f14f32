"""Edits to the stress of a recording's syllables, and to the accent of its Japanese accent phrases.

Each edit names a syllable by any of its phones, and returns a changed utterance for `Project.save`.
"""

from collections.abc import Mapping
from dataclasses import replace

from workbench.project.edit.label_edits import EditRefused
from workbench.project.recordings.stress import LabelledSyllable, syllable_marked, syllables_of
from workbench.project.recordings.utterance import Utterance
from workbench.speech.syllables import mora_stress
from workbench.speech.transcription import NO_WORD

UNSTRESSED, PRIMARY, SECONDARY = 0, 1, 2


def syllables(utterance: Utterance) -> list[LabelledSyllable]:
    """Returns the syllables of an utterance, with the stress that they have after any corrections."""
    return syllables_of(utterance.match.transcription, utterance.labels.bounds, utterance.speaker.phoneset)


def has_accent_phrases(utterance: Utterance) -> bool:
    """Says whether the utterance has Japanese pitch accents. Without words, its accent phrases are unknown."""
    return utterance.speaker.language.has_open_jtalk_labels and bool(utterance.words)


def syllable_at(found: list[LabelledSyllable], phone: int) -> int:
    """Returns the number of the syllable that holds a phone."""
    number = next((at for at, each in enumerate(found) if each.first <= phone < each.stop), None)
    if number is None:
        raise EditRefused("a pause has no stress; select a syllable or one of its phones first")
    return number


def stress_groups(utterance: Utterance, found: list[LabelledSyllable]) -> list[range]:
    """Returns the numbers of the syllables that share one main stress: those of each word or accent phrase.

    Where there are no words, each syllable stands alone.
    """
    by_phrase, starts = has_accent_phrases(utterance), []
    for at, each in enumerate(found):
        opens_word = not at or each.word == NO_WORD or each.word != found[at - 1].word
        follows_pause = not at or each.first != found[at - 1].stop
        if (follows_pause or (opens_word and utterance.words[each.word].starts_group)) if by_phrase else opens_word:
            starts.append(at)
    return list(map(range, starts, [*starts[1:], len(found)]))


def with_stress(utterance: Utterance, phone: int, stress: int) -> Utterance:
    """Gives a syllable a stress. If that is the primary stress, the word's other primary stress is taken away.

    In Japanese, `PRIMARY` makes the mora the nucleus of its accent phrase, and `UNSTRESSED` leaves the phrase without
    one. All its morae then become high or low as that accent demands.
    """
    found = syllables(utterance)
    number = syllable_at(found, phone)
    group = next(group for group in stress_groups(utterance, found) if number in group)
    if has_accent_phrases(utterance):
        if stress == SECONDARY:
            raise EditRefused("Japanese has no secondary stress; choose the accent nucleus instead")
        accent = group.index(number) + 1 if stress == PRIMARY else 0
        return _marked(utterance, {at: mora_stress(mora, accent) for mora, at in enumerate(group, 1)})
    displaced = [at for at in group if stress == found[at].stress == PRIMARY]
    return _marked(utterance, {**dict.fromkeys(displaced, UNSTRESSED), number: stress})


def reverted(utterance: Utterance, start: int, end: int) -> Utterance:
    """Restores the automatic stress of every word or accent phrase that overlaps the samples from `start` to `end`."""
    found, bounds = syllables(utterance), utterance.labels.bounds
    chosen = {
        at
        for group in stress_groups(utterance, found)
        if bounds[found[group[0]].first] < end and bounds[found[group[-1]].stop] > start
        for at in group
    }
    kept = []
    for mark in utterance.stresses:
        number = syllable_marked(mark, found, utterance.rate)
        if not (mark.start < end and mark.end > start if number is None else number in chosen):
            kept.append(mark)
    if len(kept) == len(utterance.stresses):
        raise EditRefused("the stress here is the automatic one already")
    return replace(utterance, stresses=tuple(kept))


def _marked(utterance: Utterance, stresses: Mapping[int, int]) -> Utterance:
    """Sets the stress of syllables by their numbers. One that gets its automatic stress back needs no mark."""
    automatic = syllables(replace(utterance, stresses=()))
    kept = [mark for mark in utterance.stresses if syllable_marked(mark, automatic, utterance.rate) not in stresses]
    new = [automatic[at].marked(stress) for at, stress in stresses.items() if stress != automatic[at].stress]
    return replace(utterance, stresses=tuple(sorted(kept + new, key=lambda mark: mark.start)))
