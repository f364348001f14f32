"""Turns each chapter of a corpus into utterances. A chapter is a long recording that has text, but no times."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import astuple, replace
from itertools import groupby
from pathlib import Path

from workbench.align.chapters.following import Span
from workbench.errors import FileError
from workbench.formats.sound.audio_file import probe_audio
from workbench.plurals import count_of
from workbench.progress import Progress
from workbench.project.build.analysing import file_digest
from workbench.project.build.chapter_search import ChapterSearch, Sentence
from workbench.project.build.importing import file_stamp
from workbench.project.corpus.listing import SHORTEST_CHAPTER_S, Entry, Listing, Skipped
from workbench.project.corpus.notes import without_notes_in_lines
from workbench.project.store.catalogue import Catalogue
from workbench.project.store.found_sentences import FoundChapter, FoundSentence, found_chapters, keep_chapters
from workbench.speech.phoneset import PhoneSet
from workbench.speech.stretch import Stretch
from workbench.text.languages.base import Language
from workbench.text.prose import prose_sentences

_FEWEST_SENTENCES = 3
_FEWEST_CHARACTERS = 80
_SURELY_LONG_S = 90.0
_SAME_EDGE_S = 0.05
_SAME_PAUSE_S = 0.4
_QUOTED_CHARACTERS = 70
_UNREAD = "text that was not read, or not as it is written, was left out"


def with_chapters_cut(
    catalogue: Catalogue, corpus: Path, listing: Listing, language: Language, phoneset: PhoneSet, progress: Progress
) -> Listing:
    """Returns the listing with an entry for each sentence in place of each chapter, and notes on what was left out.

    Only a chapter whose sound or text has changed is searched. What was found is stored after each chapter.
    """
    kept = found_chapters(catalogue)
    texts, durations_s = _chapters_among(listing.entries, catalogue, kept, language)
    search = ChapterSearch(texts, language, phoneset, progress)
    entries, cut = list[Entry](), dict[str, FoundChapter]()
    for entry in listing.entries:
        found = None
        if entry.audio in texts:
            # The analysis says what is wrong with a file that cannot be read.
            with suppress(FileError):
                found = kept[entry.name] = _up_to_date(entry, kept.get(entry.name), search)
                keep_chapters(catalogue, kept)
        if found is None or (not found.sentences and durations_s[entry.audio] < _SURELY_LONG_S):
            entries.append(entry)
        else:
            cut[entry.audio.relative_to(corpus).as_posix()] = found
            entries += [Entry(s.name, entry.audio, s.text, s.spoken, stretch=s.stretch) for s in found.sentences]
    notes, layout = [*_speech_notes(cut), *_text_notes(cut)], listing.layout
    if notes and not entries:
        raise FileError(corpus / notes[0].subject, notes[0].reason)
    if count := sum(bool(found.sentences) for found in cut.values()):
        layout += f"; sentences found in {count_of(count, 'long recording')}"
    return replace(listing, layout=layout, entries=tuple(entries), skipped=(*listing.skipped, *notes))


def _chapters_among(
    entries: Sequence[Entry], catalogue: Catalogue, kept: dict[str, FoundChapter], language: Language
) -> tuple[dict[Path, list[Sentence]], dict[Path, float]]:
    """Returns the sentences and the duration of each chapter.

    A recording of middling length is a chapter only where such recordings hold most of the corpus's text. One that the
    project already has as a single utterance stays one, because corrections and pins refer to it.
    """
    texts, durations_s, characters = {}, {}, 0
    for entry in entries if language.reads_text else ():
        record = catalogue.records.get(entry.name)
        is_settled = record and record.text and entry.name not in kept
        if is_settled or entry.stretch or entry.phones or len(entry.text) < _FEWEST_CHARACTERS:
            continue
        if len(sentences := _sentences(entry, language)) >= _FEWEST_SENTENCES:
            with suppress(FileError):
                if (duration_s := probe_audio(entry.audio)[1]) >= SHORTEST_CHAPTER_S:
                    texts[entry.audio], durations_s[entry.audio] = sentences, duration_s
                    characters += len(entry.text)
    if 2 * characters < sum(len(entry.text) for entry in entries):
        known = {entry.audio for entry in entries if entry.name in kept}
        texts = {path: each for path, each in texts.items() if durations_s[path] >= _SURELY_LONG_S or path in known}
    return texts, durations_s


def _sentences(entry: Entry, language: Language) -> list[Sentence]:
    """If the text as it was spoken does not divide as the written text does, it is used alone."""
    written = prose_sentences(without_notes_in_lines(entry.written) or entry.text, language.split_sentences)
    if not entry.spoken:
        return list(map(Sentence, written))
    spoken = prose_sentences(entry.spoken, language.split_sentences)
    return list(map(Sentence, written if len(written) == len(spoken) else spoken, spoken))


def _up_to_date(entry: Entry, old: FoundChapter | None, search: ChapterSearch) -> FoundChapter:
    stamp, text = file_stamp(entry.audio), json.dumps([astuple(each) for each in search.texts[entry.audio]])
    audio_digest = old.audio_digest if old and old.stamp == stamp else file_digest(entry.audio)
    new = FoundChapter(stamp, audio_digest, hashlib.sha256(text.encode()).hexdigest()[:32])
    if old and (old.audio_digest, old.text_digest) == (new.audio_digest, new.text_digest):
        return replace(old, stamp=stamp)
    sentences, spans = search.find(entry.audio)
    read = {span.sentence for span in spans}
    runs = groupby(enumerate(sentences), lambda numbered: numbered[0] in read)
    found = [_named(entry.name, span, sentences[span.sentence]) for span in spans if span.sentence is not None]
    if old and old.sentences:
        found = _carried_over(found, old.sentences, old.audio_digest == audio_digest)
    return replace(
        new,
        sentences=tuple(found),
        extra_speech=tuple(Stretch(span.start_s, span.end_s) for span in spans if span.sentence is None),
        unread=tuple(tuple(sentence.text for _, sentence in run) for is_read, run in runs if not is_read),
    )


def _named(chapter: str, span: Span, sentence: Sentence) -> FoundSentence:
    stretch = Stretch(span.start_s, span.end_s)
    return FoundSentence(stretch.name_within(chapter), stretch, sentence.text, sentence.spoken)


def _carried_over(found: list[FoundSentence], old: Sequence[FoundSentence], is_same_audio: bool) -> list[FoundSentence]:
    """Gives each sentence that was found before its old name, and its old stretch if it has not moved.

    Corrections belong to a name and to the samples of a stretch, so they then stay with their sentences.
    """
    unclaimed, taken, carried = list(old), {each.name for each in old}, []
    for new in found:
        alike = (each for each in unclaimed if each.text == new.text or _shift_s(each, new) <= _SAME_EDGE_S)
        before = min(alike, key=lambda each: _shift_s(each, new), default=None)
        if before is None:
            name = new.name
            while name in taken:
                name += "b"
            carried.append(replace(new, name=name))
        else:
            unclaimed.remove(before)
            has_stayed = _shift_s(before, new) <= (_SAME_PAUSE_S if is_same_audio else _SAME_EDGE_S)
            carried.append(replace(new, name=before.name, stretch=before.stretch if has_stayed else new.stretch))
    return carried


def _shift_s(one: FoundSentence, other: FoundSentence) -> float:
    return max(abs(one.stretch.start_s - other.stretch.start_s), abs(one.stretch.end_s - other.stretch.end_s))


def _speech_notes(chapters: Mapping[str, FoundChapter]) -> Iterator[Skipped]:
    for audio, found in chapters.items():
        if not found.sentences:
            yield Skipped(audio, "none of its text was found in its speech; check the text and the language")
            continue
        for stretch in found.extra_speech:
            yield Skipped(f"{audio}, {stretch}", "speech that is not in the text was left out")


def _text_notes(chapters: Mapping[str, FoundChapter]) -> Iterator[Skipped]:
    """Where chapters share one text, only the sentences that none of them holds are named, and only once."""
    sharers = defaultdict(list)
    for audio, found in chapters.items():
        if found.sentences:
            sharers[found.text_digest].append(audio)
    for first, *others in sharers.values():
        heard = {sentence.text for audio in others for sentence in chapters[audio].sentences}
        subject = f"{first} and {len(others):,} more" if others else first
        for run in chapters[first].unread:
            for is_heard, texts in groupby(run, heard.__contains__):
                if not is_heard:
                    yield Skipped(subject, f"{_UNREAD}: {_quoted(list(texts))}")


def _quoted(texts: Sequence[str]) -> str:
    first, last = (f"“{_shortened(text)}”" for text in (texts[0], texts[-1]))
    return first if len(texts) == 1 else f"{len(texts):,} sentences, from {first} to {last}"


def _shortened(text: str) -> str:
    return text if len(text) <= _QUOTED_CHARACTERS else f"{text[:_QUOTED_CHARACTERS].rstrip()}…"
