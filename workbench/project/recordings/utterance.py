"""One recording with its labels, marks and text as they stand now, and how changes to them are stored."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, Protocol

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.units.table import LabelledSpeech, Units, cut_units
from workbench.errors import WorkbenchError
from workbench.project.recordings.analysis import Analysis
from workbench.project.recordings.stress import StressMark, restressed
from workbench.project.store.catalogue import Automatic, Record, Supplied, segmentation_from_json, segmentation_to_json
from workbench.project.store.history import Key, Kind
from workbench.project.store.replacements import Versions, stored_form, versions_in
from workbench.speech.phoneset import SILENCE, PhoneSet
from workbench.speech.reading import Pronunciation, Word, pronunciation_from_json, pronunciation_to_json
from workbench.speech.segmentation import Flaw, Segmentation, tile
from workbench.text.languages.base import Language
from workbench.text.matching import Match, match_words
from workbench.text.renumbering import renumbered_pronunciations

Span = tuple[int, int]


class StoredItems(Protocol):
    """The items of a history, as they are now or as they were at some moment."""

    def get(self, kind: Kind, key: str) -> Any: ...


@dataclass(frozen=True, eq=False)
class Speaker:
    """The sample rate, language, phone set and lexicon that all utterances of a project share."""

    rate: int
    language: Language
    phoneset: PhoneSet
    lexicon: Mapping[str, Pronunciation]

    def phone(self, stored: str) -> str:
        """Returns the present name of a stored phone. The user may have edited the phone set since it was stored."""
        if (name := stored if stored in self.phoneset else self.phoneset.resolve(stored)) is None:
            raise WorkbenchError(f"phoneset.toml lacks {stored!r}, which labels use; put it back or make it an alias")
        return name

    def respelled(self, labels: Segmentation) -> Segmentation:
        """Returns stored labels with the present names of their phones."""
        if self.phoneset.numbers.keys() >= set(labels.phones):
            return labels
        return replace(labels, phones=tuple(map(self.phone, labels.phones)))

    def pronounced(self, stored: Pronunciation) -> Pronunciation:
        """Returns a stored pronunciation with the present names of its phones."""
        return tuple(replace(syllable, phones=tuple(map(self.phone, syllable.phones))) for syllable in stored)


@dataclass(frozen=True)
class UtteranceText:
    text: str
    pronunciations: Mapping[int, Pronunciation] = field(default_factory=dict)
    """Pronunciations that hold in this utterance alone, by the number of the word."""


@dataclass(frozen=True)
class Review:
    """What a person decided about a recording: stretches to trust, stretches not to use, or to leave it all out."""

    accepted: tuple[Span, ...] = ()
    """The stretches that the checks doubted and that a person found to be right."""
    excluded: tuple[Span, ...] = ()
    left_out: bool = False


@dataclass(frozen=True, eq=False)
class Utterance:
    """One recording with its labels, pitch marks and text.

    It never changes. To edit it, make a changed copy and hand that to `Project.save`.
    """

    record: Record
    speaker: Speaker
    analysis: Analysis
    supplied: Supplied
    automatic: Automatic
    labels: Segmentation
    marks: Ints
    script: UtteranceText
    review: Review = Review()
    first_digest: str = ""
    """The digest of the first audio that had this name. Corrections that name no audio were made for that."""
    shelved: Mapping[Kind, Versions] = field(default_factory=dict)
    """The pitch marks, reviews and stress that were set for other audio of this name. They are kept, not applied."""
    stresses: tuple[StressMark, ...] = ()
    is_approved: bool = False
    """Whether a person vouches for all the labels. They are then stored as a correction, even if none was changed."""
    label_file: str = ""
    """The version of the corpus's label file that the labels were made over. See `store/file_versions.py`."""
    text_file: str = ""
    """The version of the corpus's transcript that the text was made over."""
    realigned_bounds: frozenset[int] = frozenset()
    """The boundaries in corrected labels that a realignment placed. They do not show where a person puts them."""
    suggested_bounds: frozenset[int] = frozenset()
    """The boundaries of the phones that suggestions mended. They do not show that either, but they are to stay."""

    @staticmethod
    def untouched(
        record: Record, speaker: Speaker, analysis: Analysis, supplied: Supplied, automatic: Automatic | None
    ) -> "Utterance":
        """Returns the utterance as the build made it, without corrections. If it has no labels, it is one pause."""
        automatic = automatic or Automatic(Segmentation((0, len(analysis.audio)), (SILENCE,)))
        automatic = replace(automatic, labels=speaker.respelled(automatic.labels))
        script = UtteranceText(record.text)
        return Utterance(record, speaker, analysis, supplied, automatic, automatic.labels, analysis.marks, script)

    @property
    def name(self) -> str:
        return self.record.name

    @property
    def rate(self) -> int:
        return self.speaker.rate

    @property
    def sample_count(self) -> int:
        return len(self.analysis.audio)

    @property
    def has_speech(self) -> bool:
        return any(phone != SILENCE for phone in self.labels.phones)

    @property
    def has_automatic_labels(self) -> bool:
        return any(phone != SILENCE for phone in self.automatic.labels.phones)

    def samples(self, start: int = 0, end: int | None = None) -> Floats:
        """Returns part of the recording as floats from -1 to 1, at the level at which it was recorded."""
        return np.asarray(self.analysis.audio[max(start, 0) : end] * np.float32(1 / 32768))

    @property
    def _has_supplied_words(self) -> bool:
        return bool(self.supplied.words) and self.script.text == self.record.text

    @cached_property
    def words(self) -> tuple[Word, ...]:
        """The words of the transcript with their pronunciations.

        Words that came with the corpus's labels are used until the transcript is edited. Otherwise the front end reads
        the transcript.
        """
        speaker, is_original = self.speaker, self.script.text == self.record.text
        if self._has_supplied_words:
            words = tuple(
                replace(word, pronunciations=tuple(map(speaker.pronounced, word.pronunciations)))
                for word in self.supplied.words
            )
        else:
            spoken = self.supplied.spoken if is_original else ""
            words = _read(self.script.text, spoken, speaker)
        own = self.script.pronunciations
        return tuple(
            replace(word, pronunciations=(speaker.pronounced(own[at]),), guessed=False) if at in own else word
            for at, word in enumerate(words)
        )

    @cached_property
    def match(self) -> Match:
        """The labelled phones matched to the words. Words' times are never stored, so they always fit the phones."""
        match = _match(self.labels.phones, self.words, self.speaker.phoneset)
        return restressed(match, self.stresses, self.labels.bounds, self.speaker.phoneset, self.rate)

    @cached_property
    def corrected_phones(self) -> frozenset[int]:
        """The numbers of the phones that differ from every automatic label in name, start or end."""
        if self.labels is self.automatic.labels:
            return frozenset()
        automatic, labels = self.automatic.labels, self.labels
        original = set(zip(automatic.bounds, automatic.bounds[1:], automatic.phones, strict=False))
        segments = zip(labels.bounds, labels.bounds[1:], labels.phones, strict=False)
        return frozenset(number for number, segment in enumerate(segments) if segment not in original)

    @property
    def placed_by_hand(self) -> set[int]:
        """The boundaries that are neither automatic, nor placed by a suggestion or a realignment."""
        return set(self.labels.bounds) - {*self.automatic.labels.bounds, *self.realigned_bounds, *self.suggested_bounds}

    def speech(self) -> LabelledSpeech:
        """Returns the labels, pitch marks and features in the form from which the engine cuts units."""
        transcription, bounds = self.match.transcription, np.array(self.labels.bounds)
        return LabelledSpeech(transcription, bounds, self.marks, self.analysis.frames, self.review.excluded)

    @cached_property
    def units(self) -> Units:
        """The half phones of this utterance. They are numbered as recording 0, and no check has judged them yet."""
        return cut_units(self.speech(), self.rate, self.speaker.phoneset)

    def corrected(self, history: StoredItems) -> "Utterance":
        """Returns this utterance with all the corrections that `history` holds for it."""
        changes: dict[str, Any] = {}
        if stored := history.get(Kind.LABELS, self.name):
            changes["labels"] = labels = self.speaker.respelled(segmentation_from_json(stored))
            changes["is_approved"] = bool(stored.get("approved")) and stored["audio"] == self.record.digest
            changes["realigned_bounds"] = frozenset(stored.get("realigned", ()))
            changes["suggested_bounds"] = frozenset(stored.get("suggested", ()))
            if labels.bounds[-1] != self.sample_count:
                changes["labels"] = tile(labels.tier(self.rate).intervals, self.rate, self.sample_count)[0]
            if changes["labels"] != self.automatic.labels:
                changes["label_file"] = stored.get("file", "")
        marks, reviews = self._marks_by_audio(history), self._reviews_by_audio(history)
        if stored := marks.pop(self.record.digest, None):
            changes["marks"] = np.cumsum(stored["steps"], dtype=np.int64)
        notices = [self.replacement_notice(history)]
        if stored := history.get(Kind.SCRIPT, self.name):
            changes["script"], notice = self._stored_script(stored)
            notices.append(notice)
            if stored["text"] != self.record.text:
                changes["text_file"] = stored.get("file", "")
        if stored := history.get(Kind.REVIEW, self.name):
            spans = reviews.pop(self.record.digest, {})
            accepted, excluded = (tuple(map(tuple, spans.get(which, ()))) for which in ("accepted", "excluded"))
            changes["review"] = Review(accepted, excluded, stored["left_out"])
        stresses = versions_in(history.get(Kind.STRESS, self.name), self.record.digest)
        if stored := stresses.pop(self.record.digest, None):
            changes["stresses"] = tuple(StressMark(*mark) for mark in stored["marks"])
        if marks or reviews or stresses:
            changes["shelved"] = {Kind.MARKS: marks, Kind.REVIEW: reviews, Kind.STRESS: stresses}
        if flaws := [Flaw(0, self.sample_count, notice) for notice in notices if notice]:
            changes["automatic"] = replace(self.automatic, flaws=(*self.automatic.flaws, *flaws))
        return replace(self, **changes) if changes else self

    def _stored_script(self, stored: Mapping[str, Any]) -> tuple[UtteranceText, str]:
        """Returns a stored transcript with its pronunciations on the words that it is read as now, and any notice."""
        plain = replace(self, script=UtteranceText(text := stored["text"]))
        own = {int(at): pronunciation_from_json(value) for at, value in stored["pronunciations"].items()}
        if not own:
            return plain.script, ""
        now, before = tuple(word.text for word in plain.words), stored.get("words")
        if before is None and plain._has_supplied_words:
            before = now
        elif before is None:
            spoken = self.supplied.spoken if text == self.record.text else ""
            before = self.speaker.language.first_release_words(spoken or text, now, self.speaker.lexicon)
        own, notice = renumbered_pronunciations(own, before, now)
        return UtteranceText(text, own), notice

    def replacement_notice(self, history: StoredItems) -> str:
        """Returns what became of the corrections that were made for other audio, or nothing if there are none."""
        digest, fates = self.record.digest, []
        marks, reviews = self._marks_by_audio(history), self._reviews_by_audio(history)
        if (labels := history.get(Kind.LABELS, self.name)) and labels["audio"] != digest:
            fates.append("its labels were corrected, so check them")
            # Format 1 first noted the audio of labels alone, so it is unknown which audio such marks were made for.
            if digest in marks and "audio" not in history.get(Kind.MARKS, self.name):
                fates[0] += " and its pitch marks"
        if marks and digest not in marks:
            fates.append("its pitch marks were corrected, so they were found afresh")
        if any(review["excluded"] for audio, review in reviews.items() if audio != digest):
            fates.append("parts of it were excluded, so those are back in the voice")
        stresses = versions_in(history.get(Kind.STRESS, self.name), digest)
        if stresses and digest not in stresses:
            fates.append("its stress was corrected, so that is the automatic stress again")
        return f"the recording changed after {', and after '.join(fates)}" if fates else ""

    def _marks_by_audio(self, history: StoredItems) -> Versions:
        versions = versions_in(history.get(Kind.MARKS, self.name), self.first_digest or self.record.digest)
        present = versions.get(self.record.digest)
        if present and sum(present["steps"]) >= self.sample_count:
            # Marks past the end were made for a longer recording, whose digest was not noted.
            versions["unknown"] = versions.pop(self.record.digest)
        return versions

    def _reviews_by_audio(self, history: StoredItems) -> Versions:
        return versions_in(history.get(Kind.REVIEW, self.name), self.first_digest or self.record.digest)

    def _beside_shelved(self, kind: Kind, value: dict[str, Any] | None) -> dict[str, Any] | None:
        """Returns the item that holds a correction of this audio together with those of other audio."""
        return stored_form({**self.shelved.get(kind, {}), **({self.record.digest: value} if value else {})})

    def corrections(self, before: "Utterance") -> dict[Key, Any]:
        """Returns the items to store in the history so that `before` becomes this utterance.

        An item is None where the edit has restored the automatic state, which deletes the stored correction.
        """
        items: dict[Kind, Any] = {}
        if self.labels != before.labels or self.is_approved != before.is_approved:
            stored = {"audio": self.record.digest, **segmentation_to_json(self.labels)}
            stored = {"file": self.label_file, **stored} if self.label_file else stored
            if self.realigned_bounds:
                stored["realigned"] = sorted(self.realigned_bounds)
            if self.suggested_bounds:
                stored["suggested"] = sorted(self.suggested_bounds)
            if self.is_approved:
                stored["approved"] = True
            items[Kind.LABELS] = stored if self.is_approved or self.labels != self.automatic.labels else None
        if not np.array_equal(self.marks, before.marks):
            is_automatic = np.array_equal(self.marks, self.analysis.marks)
            steps = None if is_automatic else {"steps": np.diff(self.marks, prepend=0).tolist()}
            items[Kind.MARKS] = self._beside_shelved(Kind.MARKS, steps)
        if self.script != before.script:
            own = {at: pronunciation_to_json(value) for at, value in sorted(self.script.pronunciations.items())}
            stored = {"text": self.script.text, "pronunciations": own}
            if own:
                stored["words"] = [word.text for word in self.words]
            stored = {"file": self.text_file, **stored} if self.text_file else stored
            items[Kind.SCRIPT] = None if self.script == UtteranceText(self.record.text) else stored
        if self.review != before.review:
            is_needless = self.review == Review() and not self.shelved.get(Kind.REVIEW)
            items[Kind.REVIEW] = None if is_needless else self._beside_shelved(Kind.REVIEW, vars(self.review))
        if self.stresses != before.stresses:
            items[Kind.STRESS] = self._beside_shelved(Kind.STRESS, {"marks": self.stresses} if self.stresses else None)
        return {(kind, self.name): value for kind, value in items.items()}


# Most edits change neither text nor phones, and in a long recording reading and matching them is most of the work.
_match = lru_cache(maxsize=4)(match_words)


@lru_cache(maxsize=4)
def _read(text: str, spoken: str, speaker: Speaker) -> tuple[Word, ...]:
    return speaker.language.read_transcript(text, spoken, speaker.phoneset, speaker.lexicon)
