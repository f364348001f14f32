"""Turns a user's own text, or a pool that comes with the program, into sentences that can be read aloud."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from workbench.arrays import Ints
from workbench.errors import FileError, WorkbenchError
from workbench.formats.sentences import read_numbered_sentences
from workbench.plurals import count_of
from workbench.progress import Progress, counted, silent
from workbench.project.reports.pools import SentenceReader, Unusable
from workbench.text.languages.base import MAX_TEXT_LENGTH, Language
from workbench.text.prose import prose_sentences

MAX_PROMPTS = 20_000
MOST_PHONES = 180
"""A longer sentence takes more than some 15 seconds, and few people can read it without a slip."""
_SHOWN_CHARACTERS = 60


@dataclass(frozen=True)
class LeftOut:
    """A sentence that cannot be a prompt."""

    sentence: str
    reason: str

    def __str__(self) -> str:
        return f"“{self.sentence[:_SHOWN_CHARACTERS]}{'…' * (len(self.sentence) > _SHOWN_CHARACTERS)}”: {self.reason}"


@dataclass(frozen=True)
class PromptText:
    """The sentences of a text, parted into those that can be prompts and those that cannot."""

    name: str
    sentences: tuple[str, ...]
    left_out: tuple[LeftOut, ...] = ()

    def summary(self) -> str:
        found = f"{count_of(len(self.sentences), 'prompt')} from {self.name}."
        if not self.left_out:
            return found
        return f"{found} Left out {count_of(len(self.left_out), 'sentence')}, starting with {self.left_out[0]}."


class Reported(list[str]):
    """Prompts that report each pass through them, so that a language that is slow to read can be cancelled."""

    def __init__(self, sentences: Sequence[str], progress: Progress) -> None:
        super().__init__(sentences)
        self._progress = progress

    def __iter__(self) -> Iterator[str]:
        return counted(self[:], "Finding the sounds of the prompts", self._progress)


def read_prompt_text(path: Path, reader: SentenceReader, progress: Progress = silent) -> PromptText:
    """Reads a text file, which may hold prose, a sentence on each line, or a numbered recording script."""
    sentences = _sentences_in(path, reader.language)
    try:
        reader = reader.widened(Reported(sentences, progress))
    except WorkbenchError as error:
        raise FileError(path, f"no {reader.language.name} words were found in it") from error
    contexts, left_out = read_prompts(sentences, reader, progress)
    if not contexts:
        raise FileError(path, f"no sentence can be a prompt in {reader.language.name}; the first is {left_out[0]}")
    return PromptText(path.name, tuple(contexts), left_out)


def read_prompts(
    sentences: Sequence[str], reader: SentenceReader, progress: Progress = silent
) -> tuple[dict[str, Ints], tuple[LeftOut, ...]]:
    """Returns the context rows of each sentence that can be a prompt, and the sentences that cannot."""
    contexts, left_out = {}, []
    for sentence in counted(sentences, "Reading the prompts", progress):
        try:
            context = reader.context(sentence)
        except Unusable as reason:
            left_out.append(LeftOut(sentence, str(reason)))
            continue
        if len(context) > MOST_PHONES:
            left_out.append(LeftOut(sentence, "it is too long to read in one go; divide it into shorter sentences"))
        else:
            contexts[sentence] = context
    return contexts, tuple(left_out)


def _sentences_in(path: Path, language: Language) -> list[str]:
    """Returns each sentence of a file once."""
    lines = read_numbered_sentences(path)
    if (length := sum(len(line) for _, line in lines)) > MAX_TEXT_LENGTH:
        raise FileError(path, f"the text has {length:,} characters; the limit is {MAX_TEXT_LENGTH:,}")
    # A gap in the numbers is a blank line, which ends a paragraph.
    before = [0, *(number for number, _ in lines)]
    text = "".join("\n" * min(number - last, 2) + line for last, (number, line) in zip(before, lines, strict=False))
    try:
        sentences = list(dict.fromkeys(prose_sentences(text, partial(_split_at_punctuation, language))))
    except WorkbenchError as error:
        raise FileError(path, str(error)) from error
    if not sentences:
        raise FileError(path, "holds no sentences")
    if len(sentences) > MAX_PROMPTS:
        raise FileError(path, f"the text has {len(sentences):,} sentences; the limit is {MAX_PROMPTS:,}")
    return sentences


def _split_at_punctuation(language: Language, paragraph: str) -> Iterator[str]:
    """A language cuts a very long sentence between any two words. Such pieces read badly, so they stay joined."""
    pieces: list[str] = []
    for piece in filter(None, map(str.strip, language.split_sentences(paragraph))):
        pieces.append(piece)
        if not piece[-1].isalnum():
            yield " ".join(pieces)
            pieces = []
    if pieces:
        yield " ".join(pieces)
