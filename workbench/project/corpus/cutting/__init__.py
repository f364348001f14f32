"""Cuts recordings into utterances at the times that subtitles, ELAN files and sentence labels give."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.sound.audio_file import probe_audio
from workbench.plurals import count_of
from workbench.progress import Progress, counted
from workbench.project.corpus.cutting.choosing import SpeakerChoice, shown_name
from workbench.project.corpus.cutting.details import has_phones, labelled_stretches
from workbench.project.corpus.cutting.joining import passages
from workbench.project.corpus.cutting.pauses import Loudness
from workbench.project.corpus.cutting.speakers import SpeakerTier, Timeline
from workbench.project.corpus.listing import Choice, Entry, Listing, Option, Skipped
from workbench.project.corpus.notes import without_notes
from workbench.project.corpus_choices import CorpusChoices
from workbench.speech.labels import Interval
from workbench.speech.stretch import Stretch, clock_time

_SHORT_S = 20.0
_MOST_LISTED = 5
_KEPT_WHOLE = (
    "its times are not used, because this project keeps each recording as one utterance;"
    " to have the recording cut into sentences, make a new project from the corpus"
)


@dataclass(frozen=True)
class Marking:
    """The sentences that one file marks in a recording."""

    subject: str
    """The file's path within the corpus."""
    tiers: tuple[SpeakerTier, ...]
    are_subtitles: bool
    label_text: str = ""
    """The text that the recording's labels give. If its entry has another, that came from a transcript."""


def cut_recordings(
    folder: Path, listing: Listing, markings: Mapping[str, Marking], choices: CorpusChoices, progress: Progress
) -> Listing:
    """Returns the listing with each marked recording replaced by its utterances. `markings` is keyed by entry name."""
    marked = [entry for entry in listing.entries if entry.name in markings and not entry.stretch]
    to_cut = {entry.name: markings[entry.name] for entry in marked if _needs_cutting(entry, markings[entry.name])}
    if choices.whole_files and not choices.speaker:
        kept = (Skipped(marking.subject, _KEPT_WHOLE) for marking in to_cut.values())
        return replace(listing, skipped=(*listing.skipped, *kept))
    choice = SpeakerChoice((marking.tiers for marking in to_cut.values()), choices.speaker)
    if choice.name is None and choice.seconds:
        names = ", ".join(map(shown_name, choice.seconds))
        raise FileError(folder, f'has no speaker or tier "{choices.speaker}"; there are: {names}')
    entries, notes = list[Entry](), list[Skipped]()
    for entry in counted(listing.entries, "Cutting long recordings", progress) if to_cut else listing.entries:
        if marking := to_cut.get(entry.name):
            entries += _cut(entry, marking, choice.among(marking.tiers), notes)
        elif entry.name in markings and not entry.text:
            entries.append(replace(entry, text=" ".join(cue.label for cue in markings[entry.name].tiers[0].cues)))
        else:
            entries.append(entry)
    if not entries:
        raise FileError(folder, f"holds no speech that can be used ({notes[-1].subject}: {notes[-1].reason})")
    if choice.name is not None and (choices.speaker or len(choice.seconds) > 1):
        options = (Option(shown_name(name), _length(seconds)) for name, seconds in choice.seconds.items())
        speaker = Choice(shown_name(choice.name), tuple(options))
        listing = replace(listing, understood=replace(listing.understood, speaker=speaker))
    layout = f"{listing.layout}, cut from {count_of(len(to_cut), 'long recording')}" if to_cut else listing.layout
    return replace(listing, layout=layout, entries=tuple(entries), skipped=(*listing.skipped, *notes))


def _needs_cutting(entry: Entry, marking: Marking) -> bool:
    """Says whether a recording is more than one utterance.

    A short one is not if it has phone labels, or if one person speaks and it has one cue or a transcript of its own.
    """
    first = marking.tiers[0]
    if entry.phones and not any(map(has_phones, marking.tiers)):
        return False
    has_others = any(tier.person != first.person for tier in marking.tiers)
    has_transcript = entry.text not in ("", without_notes(marking.label_text))
    if not entry.phones and (has_others or (len(first.cues) > 1 and not has_transcript)):
        return True
    with suppress(FileError):
        duration_s = probe_audio(entry.audio)[1]
        return duration_s > _SHORT_S and (has_others or len(first.cues) > 1 or first.speech_s < 0.9 * duration_s)
    return False


def _cut(entry: Entry, marking: Marking, speaker: SpeakerTier | None, notes: list[Skipped]) -> list[Entry]:
    if unused := [tier for tier in marking.tiers if tier is not speaker]:
        used = f"{_described(speaker)} is used, and not" if speaker else "not used, as it has only"
        listed = ", ".join(map(_described, unused))
        notes.append(Skipped(marking.subject, f"{used} {listed}; choose another with --speaker"))
    if speaker is None:
        return []
    foreign = [cue for tier in unused if tier.person != speaker.person for cue in tier.cues]
    cues, overlapped, others = list[Interval](), list[Interval](), Timeline(foreign)
    for cue in speaker.cues:
        (overlapped if others.overlaps(cue.start_s, cue.end_s) else cues).append(cue)
    if overlapped:
        notes.append(Skipped(marking.subject, _overlap_note(overlapped)))
    if has_phones(speaker):
        entries = [
            Entry(_name(entry, cue), entry.audio, cue.label, phones=labels.phones, words=labels.words, stretch=stretch)
            for cue, (stretch, labels) in zip(cues, labelled_stretches(speaker, cues), strict=True)
        ]
    else:
        found = passages(cues, Timeline([*foreign, *overlapped]), Loudness.of(entry.audio), marking.are_subtitles)
        entries = [
            Entry(each.marked.name_within(entry.name), entry.audio, each.text, stretch=each.stretch) for each in found
        ]
    distinct = {each.name: each for each in entries}
    if len(distinct) < len(entries):
        notes.append(Skipped(marking.subject, "some passages start at the same time; only the last of them is used"))
    return list(distinct.values())


def _name(entry: Entry, cue: Interval) -> str:
    return Stretch(cue.start_s, cue.end_s).name_within(entry.name)


def _described(tier: SpeakerTier) -> str:
    return f'"{shown_name(tier.name)}" ({_length(tier.speech_s)})'


def _length(seconds: float) -> str:
    """Returns an amount of speech in minutes, unless that would be less than a tenth of one."""
    return f"{seconds / 60:.1f} minutes" if seconds >= 6 else f"{seconds:.1f} seconds"


def _overlap_note(cues: Sequence[Interval]) -> str:
    times = ", ".join(clock_time(cue.start_s) for cue in cues[:_MOST_LISTED])
    more = " and later" if len(cues) > _MOST_LISTED else ""
    return f"{count_of(len(cues), 'passage')} left out, because someone else speaks at the same time: at {times}{more}"
