"""Brings the catalogue up to date with the corpus folder."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from workbench.formats.phoneset_file import builtin_phoneset
from workbench.project.catalogue import Catalogue, Origin, Record, Supplied
from workbench.project.corpus.listing import Entry, Listing
from workbench.speech.labels import Interval
from workbench.speech.phoneset import Phone, PhoneSet
from workbench.speech.reading import Syllable, Word


def detect_language(entries: Sequence[Entry]) -> str:
    labels = Counter(interval.label for entry in entries[:300] for interval in entry.phones)
    english = builtin_phoneset("en")
    return "en" if sum(n for label, n in labels.items() if english.resolve(label)) >= 0.95 * labels.total() else "none"


def covering(phoneset: PhoneSet, entries: Sequence[Entry]) -> PhoneSet:
    """The phone set with any labels added that it lacks."""
    labels = {interval.label for entry in entries for interval in entry.phones}
    return phoneset.extended(Phone(label.strip()) for label in sorted(labels) if phoneset.resolve(label) is None)


def import_listing(catalogue: Catalogue, corpus: Path, listing: Listing, phoneset: PhoneSet) -> None:
    """Add what is new, reset what changed and drop what is gone. Corrections are kept elsewhere, and stay."""
    known, records, supplied = catalogue.supplied_texts(), [], {}
    spellings = _Spellings(phoneset)
    for entry in listing.entries:
        record = Record(entry.name, entry.audio.relative_to(corpus).as_posix(), _stamp(entry.audio), entry.text)
        text, old = _supplied(entry, spellings).to_text(), catalogue.records.get(entry.name)
        if old is None or old.text != record.text or known[entry.name] != text:
            supplied[entry.name] = text
            if old and old.stamp == record.stamp:
                record = replace(record, digest=old.digest, sample_count=old.sample_count, origin=Origin.NONE)
        elif old.stamp == record.stamp:
            record = replace(old, audio=record.audio)
        else:
            # The next analysis compares digests, and keeps the labels if only the file's date changed.
            record = replace(old, audio=record.audio, stamp=record.stamp, sample_count=0)
        records.append(record)
    gone = sorted(catalogue.records.keys() - {entry.name for entry in listing.entries})
    catalogue.update(records, supplied, removed=gone)
    catalogue.set_settings(layout=listing.layout, skipped=[(note.subject, note.reason) for note in listing.skipped])


class _Spellings(dict[str, str]):
    """Labels as the phone set spells them."""

    def __init__(self, phoneset: PhoneSet) -> None:
        self._phoneset = phoneset

    def __missing__(self, label: str) -> str:
        self[label] = self._phoneset.resolve(label) or label
        return self[label]


def _supplied(entry: Entry, spellings: _Spellings) -> Supplied:
    def respelled(word: Word) -> Word:
        syllables = (Syllable(tuple(spellings[phone] for phone in s.phones), s.stress) for s in word.pronunciations[0])
        return replace(word, pronunciations=(tuple(syllables),))

    phones = tuple(Interval(label.start_s, label.end_s, spellings[label.label]) for label in entry.phones)
    return Supplied(entry.spoken, phones, tuple(map(respelled, entry.words)))


def _stamp(path: Path) -> str:
    try:
        stat = path.stat()
    except OSError:
        return ""
    return f"{stat.st_size}:{stat.st_mtime_ns}"
