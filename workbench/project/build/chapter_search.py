"""Searches the audio files of a corpus's chapters for their sentences."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from workbench.align.chapters.following import Chapter, Follower, Span
from workbench.align.chapters.learning import LEARNED_FRAMES, learn_to_follow
from workbench.align.chapters.pauses import long_frames
from workbench.errors import FileError
from workbench.formats.sound.audio_file import read_audio
from workbench.progress import Progress, counted
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Word
from workbench.text.languages.base import Language

_WELL_FOLLOWED = 0.5


@dataclass(frozen=True)
class Sentence:
    text: str
    spoken: str = ""


@dataclass
class ChapterSearch:
    """The models that were learned on one chapter serve for the next, for as long as they can follow the reader."""

    texts: Mapping[Path, Sequence[Sentence]]
    language: Language
    phoneset: PhoneSet
    progress: Progress
    _follower: Follower | None = None
    _learned_from: set[Path] = field(default_factory=set)
    _loaded: dict[Path, tuple[Chapter, list[Sentence]]] = field(default_factory=dict)

    def find(self, audio: Path) -> tuple[list[Sentence], list[Span]]:
        """Returns a chapter's sentences that have words to speak, and the spans that refer to them by number."""
        chapter, sentences = self._load(audio)
        spans = self._spans(self._follower, chapter, audio)
        batches = self._batches(audio)
        while sentences and _share_found(spans) < _WELL_FOLLOWED and (batch := next(batches, None)):
            follower = learn_to_follow(batch, self.progress)
            spans = max(spans, self._spans(follower, chapter, audio), key=_share_found)
            self._follower = follower or self._follower
        del self._loaded[audio]
        return sentences, spans

    def _spans(self, follower: Follower | None, chapter: Chapter, audio: Path) -> list[Span]:
        return follower.find(chapter, f"Finding the sentences of {audio.name}", self.progress) if follower else []

    def _batches(self, audio: Path) -> Iterator[list[Chapter]]:
        """Yields what to learn from: a chapter with its neighbours, and then alone, in case those misled the models."""
        batch = [] if audio in self._learned_from else self._with_neighbours(audio)
        if len(batch) > 1:
            yield batch
        yield [self._load(audio)[0]]

    def _with_neighbours(self, audio: Path) -> list[Chapter]:
        """Returns a chapter, with as many of those after it as make enough speech to learn from."""
        paths, batch = list(self.texts), list[Chapter]()
        for path in paths[paths.index(audio) :] + paths[: paths.index(audio)]:
            with suppress(FileError):
                if (chapter := self._load(path)[0]).sentences:
                    batch.append(chapter)
                    self._learned_from.add(path)
            if sum(len(each.frames) for each in batch) >= LEARNED_FRAMES:
                break
        return batch

    def _load(self, audio: Path) -> tuple[Chapter, list[Sentence]]:
        if audio not in self._loaded:
            self.progress(f"Listening to {audio.name}", 0, 1)
            sound = read_audio(audio)
            frames = long_frames(sound.samples, sound.rate, f"Listening to {audio.name}", self.progress)
            read = [(each, self._words(each)) for each in counted(self.texts[audio], "Reading the text", self.progress)]
            chapter = Chapter(frames, [words for _, words in read if words], self.phoneset)
            self._loaded[audio] = chapter, [sentence for sentence, words in read if words]
        return self._loaded[audio]

    def _words(self, sentence: Sentence) -> tuple[Word, ...]:
        return self.language.read_transcript(sentence.text, sentence.spoken, self.phoneset, {})


def _share_found(spans: Sequence[Span]) -> float:
    found_s = sum(span.end_s - span.start_s for span in spans if span.sentence is not None)
    return found_s and found_s / sum(span.end_s - span.start_s for span in spans)
