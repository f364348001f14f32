"""When the words and marks of a spoken sentence are heard, and where the words stand in the text."""

from dataclasses import dataclass, replace

from workbench.engine.waveform.synthesis import Synthesis
from workbench.speech.phoneset import SILENCE
from workbench.text.word_places import phone_places, word_places


@dataclass(frozen=True)
class WordTime:
    """A word as it was spoken. “21” gives the words “twenty” and “one”, which have the same place in the text."""

    text: str
    start_s: float
    end_s: float
    text_start: int
    """The word was read from `text[text_start:text_end]` of the whole input, in which tags count too."""
    text_end: int

    def later(self, seconds: float) -> "WordTime":
        return replace(self, start_s=self.start_s + seconds, end_s=self.end_s + seconds)


@dataclass(frozen=True)
class MarkTime:
    """The moment at which the speech reaches an SSML `mark`."""

    name: str
    time_s: float

    def later(self, seconds: float) -> "MarkTime":
        return replace(self, time_s=self.time_s + seconds)


def times_of(synthesis: Synthesis) -> tuple[tuple[WordTime, ...], tuple[MarkTime, ...]]:
    """Returns the words and marks of a sentence, timed from its first sample. Typed phones count as words."""
    plan, voice, bounds_s = synthesis.plan, synthesis.voice, synthesis.phone_bounds_s.tolist()
    sentence, transcription = plan.sentence, plan.transcription
    if sentence is None:
        return (), ()
    if transcription.words:
        places = plan.places or word_places(
            sentence.text,
            transcription.words,
            lambda text: voice.language.read_text(text, voice.phoneset, voice.lexicon),
        )
        spans = [(transcription.words[word].text, first, stop) for word, first, stop in transcription.word_spans()]
    else:
        places = phone_places(sentence.text, voice.phoneset)
        spans = [(phone, at, at + 1) for at, phone in enumerate(transcription.phones) if phone != SILENCE]
    words = tuple(
        WordTime(text, bounds_s[first], bounds_s[stop], *sentence.in_input(*place))
        for (text, first, stop), place in zip(spans, places, strict=True)
    )
    marks, time_s = [], 0.0
    for mark in sentence.marks:
        following = next((number for number, (_, end) in enumerate(places) if end > mark.at), len(words))
        if mark.is_before_pause:
            wanted_s = words[following - 1].end_s if following else 0.0
        else:
            wanted_s = words[following].start_s if following < len(words) else synthesis.duration_s
        time_s = max(time_s, wanted_s)
        marks.append(MarkTime(mark.name, time_s))
    return words, tuple(marks)
