"""Brings the catalogue up to date with the corpus folder."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from workbench.project.corpus.listing import Entry, Listing
from workbench.project.store.catalogue import Catalogue, Origin, Record, Supplied
from workbench.project.store.file_versions import changed_files, note_changes
from workbench.project.store.history import Kind
from workbench.project.store.versions import CORPUS, Version, set_shelved, shelved
from workbench.speech.labels import Interval
from workbench.speech.phoneset import PhoneSet
from workbench.text.languages.base import Language

_MOST_LATE, _MOST_LATE_SHARE = 25, 0.04
"""No more new recordings than this join the voice by themselves. With more, the whole voice is built again."""


def import_listing(
    catalogue: Catalogue, corpus: Path, listing: Listing, language: Language, phoneset: PhoneSet
) -> None:
    """Adds new recordings to the catalogue, resets those that changed and drops those that are gone.

    Corrections are kept in the history, so none is lost. What changed is noted, so that conflicts can be found.
    An utterance that uses a take keeps it.
    """
    stored_before, records, supplied = catalogue.supplied_texts(), [], {}
    spellings = _Spellings(phoneset)
    outdated = _labelled_with_lost_phones(catalogue, phoneset)
    takes = {name: record for name, record in catalogue.records.items() if record.is_take}
    records += [replace(takes[name], origin=Origin.NONE) for name in outdated & takes.keys()]
    displaced = {}
    for entry in listing.entries:
        audio = entry.audio.relative_to(corpus).as_posix()
        record = Record(entry.name, audio, file_stamp(entry.audio), entry.text, stretch=entry.stretch)
        stored, old = _supplied(entry, language, spellings).to_text(), catalogue.records.get(entry.name)
        if entry.name in takes:
            displaced[entry.name] = Version(record, stored)
            continue
        if old is None or old.text != record.text or stored_before[entry.name] != stored or entry.name in outdated:
            supplied[entry.name] = stored
            if old and _has_same_sound(old, record):
                record = replace(record, digest=old.digest, sample_count=old.sample_count, origin=Origin.NONE)
        elif _has_same_sound(old, record):
            record = replace(old, audio=record.audio)
        else:
            # The next analysis compares digests, and keeps the labels if only the file's date changed.
            record = replace(old, audio=record.audio, stamp=record.stamp, stretch=record.stretch, sample_count=0)
        records.append(record)
    gone = sorted(catalogue.records.keys() - takes.keys() - {entry.name for entry in listing.entries})
    now = supplied | dict.fromkeys(gone, Supplied().to_text())
    note_changes(catalogue, Kind.LABELS, _changed_labels(catalogue, stored_before, now, spellings))
    note_changes(catalogue, Kind.SCRIPT, _changed_texts(catalogue, [*records, *takes.values()]))
    _update_displaced(catalogue, takes.keys(), displaced)
    catalogue.update(
        records, supplied, removed=gone, are_late=_are_few_and_new(catalogue, records, supplied, gone) or None
    )
    catalogue.set_settings(layout=listing.layout, skipped=[(note.subject, note.reason) for note in listing.skipped])
    catalogue.set_settings(phones=phoneset.names, presumed_western=listing.presumed_western)
    catalogue.set_settings(understood=asdict(listing.understood), row_order=listing.row_order)


def _are_few_and_new(
    catalogue: Catalogue, records: Sequence[Record], supplied: Collection[str], gone: Collection[str]
) -> bool:
    """Says whether all that has changed is that a few recordings were added to a corpus that is built."""
    known = catalogue.records
    changed = {*supplied, *(record.name for record in records if record != known.get(record.name))}
    labelled_count = sum(bool(record.origin) for record in known.values())
    is_built = all(record.origin or record.problem for record in known.values()) and not catalogue.setting("unjudged")
    is_few = 0 < len(changed) <= min(_MOST_LATE, _MOST_LATE_SHARE * labelled_count)
    return is_built and is_few and not gone and changed.isdisjoint(known)


def _update_displaced(catalogue: Catalogue, takes: Collection[str], listed: Mapping[str, Version]) -> None:
    """Keeps the shelved recordings, to which these utterances can go back from their takes, in step with the corpus."""

    def source(version: Version | None) -> object:
        record = version and version.record
        return version and record and (record.audio, record.stamp, record.stretch, record.text, version.supplied)

    before = shelved(catalogue, CORPUS)
    for name in takes:
        if source(before.get(name)) != source(listed.get(name)):
            set_shelved(catalogue, CORPUS, name, listed.get(name))


def _changed_labels(
    catalogue: Catalogue, before: Mapping[str, str], now: Mapping[str, str], spellings: "_Spellings"
) -> dict[str, tuple[str, str]]:
    """Returns the old and new labels of each known utterance whose labels differ by more than a phone's new name."""
    changes = {}
    for name in now.keys() & {*before, *changed_files(catalogue, Kind.LABELS)}:
        old, new = (Supplied.from_text(texts[name]).phones if name in texts else () for texts in (before, now))
        if tuple(replace(item, label=spellings[item.label]) for item in old) != new:
            changes[name] = Supplied(phones=old).to_text(), Supplied(phones=new).to_text()
    return changes


def _changed_texts(catalogue: Catalogue, records: Sequence[Record]) -> dict[str, tuple[str, str]]:
    """Returns the old and new transcript of each known utterance in which they differ. One that is absent has none."""
    old = dict.fromkeys(changed_files(catalogue, Kind.SCRIPT), "")
    old |= {name: record.text for name, record in catalogue.records.items()}
    new = {record.name: record.text for record in records}
    return {name: (text, new.get(name, "")) for name, text in old.items() if text != new.get(name, "")}


def _has_same_sound(old: Record, new: Record) -> bool:
    return (old.stamp, old.stretch) == (new.stamp, new.stretch)


def _labelled_with_lost_phones(catalogue: Catalogue, phoneset: PhoneSet) -> set[str]:
    """Returns the utterances whose automatic labels name a phone that the user has since taken out of the set."""
    lost = set(catalogue.setting("phones", ())) - set(phoneset.names)
    labelled = ((name, catalogue.annotation(name)[1]) for name in catalogue.records if lost)
    return {name for name, automatic in labelled if automatic and lost.intersection(automatic.labels.phones)}


class _Spellings(dict[str, str]):
    """Maps each label to its name in the phone set, and remembers the answer. An unknown label maps to itself."""

    def __init__(self, phoneset: PhoneSet) -> None:
        self.phoneset = phoneset

    def __missing__(self, label: str) -> str:
        self[label] = self.phoneset.resolve(label) or label
        return self[label]


def as_supplied(entry: Entry, language: Language, phoneset: PhoneSet) -> Supplied:
    """Returns an entry's labels and words with the names that the phone set gives to their phones."""
    return _supplied(entry, language, _Spellings(phoneset))


def _supplied(entry: Entry, language: Language, spellings: _Spellings) -> Supplied:
    labels = language.one_label_per_phone(entry.phones, spellings.phoneset)
    phones = tuple(Interval(label.start_s, label.end_s, spellings[label.label]) for label in labels)
    return Supplied(entry.spoken, phones, tuple(word.respelled(spellings.__getitem__) for word in entry.words))


def file_stamp(path: Path) -> str:
    """Returns a file's size and date as a text, which shows cheaply whether the file may have changed."""
    try:
        stat = path.stat()
    except OSError:
        return ""
    return f"{stat.st_size}:{stat.st_mtime_ns}"
