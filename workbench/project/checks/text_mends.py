"""Finds the right transcript for an utterance that was given another's."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from workbench.project.checks.labels import WRONG_TRANSCRIPT
from workbench.project.checks.suggestion import Mend, Suggestion
from workbench.project.checks.suspect import Suspect
from workbench.project.recordings.utterance import UtteranceText
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.history import Kind
from workbench.speech.reading import phones_of

_MOST_COMPARED = 100
"""The queue is made after every edit, so only this many of the worst are compared. The others follow as they go."""
_MOST_MISMATCH = 0.2


def with_transcripts(queue: Sequence[Suspect], utterances: Utterances) -> list[Suspect]:
    """Returns the queue with a suggestion for each wrong transcript where another utterance's text fits the labels.

    The texts tried are those which the corpus gives to other such utterances, and to those whose text was corrected.
    """
    doubted = [at for at, each in enumerate(queue) if WRONG_TRANSCRIPT in each.reason][:_MOST_COMPARED]
    result, records, speaker = list(queue), utterances.catalogue.records, utterances.speaker
    if not doubted:
        return result
    corrected = [name for name in utterances.history.texts(Kind.SCRIPT) if name in records][-_MOST_COMPARED:]
    diphones = {}
    for name in (*(queue[at].utterance for at in doubted), *corrected):
        words = speaker.language.read_transcript(records[name].text, "", speaker.phoneset, speaker.lexicon)
        diphones[name] = set(pairwise(phone for word in words for phone in phones_of(word.pronunciations[0])))
    for at in doubted:
        utterance = utterances.current(queue[at].utterance)
        heard = set(pairwise(utterance.labels.phones))
        source = max(diphones, key=lambda name: len(heard & diphones[name]) / (len(heard | diphones[name]) + 1))
        reworded = replace(utterance, script=UtteranceText(text := records[source].text))
        if reworded.words and reworded.match.mismatch < min(_MOST_MISMATCH, utterance.match.mismatch / 2):
            summary = f"Take the transcript of {source}"
            suggestion = Suggestion(Mend.TEXT, summary, 0, utterance.sample_count, text=text)
            result[at] = replace(queue[at], suggestion=suggestion.made_for(utterance))
    return result
