"""Brings the catalogue up to date with the corpus folder."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from workbench.project.corpus.listing import Entry, Listing
from workbench.project.store.catalogue import Catalogue, Origin, Record, Supplied
from workbench.speech.labels import Interval
from workbench.speech.phoneset import PhoneSet
from workbench.text.japanese.morae import is_long_vowel, restore_case

_CLOSED_AS = {"ch": "t", "jh": "d"}
"""The stop whose closure TIMIT writes before each affricate."""


def import_listing(catalogue: Catalogue, corpus: Path, listing: Listing, phoneset: PhoneSet) -> None:
    """Add what is new, reset what changed and drop what is gone. Corrections are kept elsewhere, and stay."""
    stored_before, records, supplied = catalogue.supplied_texts(), [], {}
    spellings = _Spellings(phoneset)
    outdated = _labelled_with_lost_phones(catalogue, phoneset)
    for entry in listing.entries:
        record = Record(entry.name, entry.audio.relative_to(corpus).as_posix(), _stamp(entry.audio), entry.text)
        stored, old = _supplied(entry, spellings).to_text(), catalogue.records.get(entry.name)
        if old is None or old.text != record.text or stored_before[entry.name] != stored or entry.name in outdated:
            supplied[entry.name] = stored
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
    catalogue.set_settings(phones=phoneset.names)


def _labelled_with_lost_phones(catalogue: Catalogue, phoneset: PhoneSet) -> set[str]:
    """The utterances whose automatic labels name a phone that the user has since taken out of the set."""
    lost = set(catalogue.setting("phones", ())) - set(phoneset.names)
    labelled = ((name, catalogue.annotation(name)[1]) for name in catalogue.records if lost)
    return {name for name, automatic in labelled if automatic and lost.intersection(automatic.labels.phones)}


class _Spellings(dict[str, str]):
    """Labels as the phone set spells them."""

    def __init__(self, phoneset: PhoneSet) -> None:
        self.phoneset = phoneset

    def __missing__(self, label: str) -> str:
        self[label] = self.phoneset.resolve(label) or label
        return self[label]


def as_supplied(entry: Entry, phoneset: PhoneSet) -> Supplied:
    """An entry's labels and words as the phone set spells them."""
    return _supplied(entry, _Spellings(phoneset))


def _supplied(entry: Entry, spellings: _Spellings) -> Supplied:
    labels: Iterable[Interval] = entry.phones
    if spellings.phoneset.name == "ja":
        labels = _as_morae(entry.phones)
    elif spellings.phoneset.name == "en":
        labels = _with_closures_joined(entry.phones, spellings)
    phones = tuple(Interval(label.start_s, label.end_s, spellings[label.label]) for label in labels)
    return Supplied(entry.spoken, phones, tuple(word.respelled(spellings.__getitem__) for word in entry.words))


def _as_morae(labels: Sequence[Interval]) -> Iterator[Interval]:
    for label, name in zip(labels, restore_case([label.label.strip() for label in labels]), strict=True):
        if is_long_vowel(name):
            middle_s = (label.start_s + label.end_s) / 2
            yield from (Interval(label.start_s, middle_s, name), Interval(middle_s, label.end_s, name))
        else:
            yield replace(label, label=name)


def _with_closures_joined(labels: Sequence[Interval], spellings: _Spellings) -> list[Interval]:
    """TIMIT labels a stop's closure and its release apart: tcl t, or tcl ch."""
    joined: list[Interval] = []
    for label in labels:
        closure = joined[-1].label if joined and joined[-1].label[1:] == "cl" else None
        if closure and _CLOSED_AS.get(label.label, label.label) == spellings[closure]:
            joined[-1] = replace(label, start_s=joined[-1].start_s)
        else:
            joined.append(label)
    return joined


def _stamp(path: Path) -> str:
    try:
        stat = path.stat()
    except OSError:
        return ""
    return f"{stat.st_size}:{stat.st_mtime_ns}"
