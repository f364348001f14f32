"""Keeps to one speaker and one microphone where a corpus has several, and says what that leaves out."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from workbench.errors import FileError
from workbench.plurals import count_of
from workbench.project.corpus.cutting.speakers import Timeline
from workbench.project.corpus.listing import Choice, Entry, Option, Skipped, Understood
from workbench.project.corpus_choices import CorpusChoices
from workbench.speech.labels import Interval

_MICROPHONE = re.compile(r"(.+)[_.-](mic[_-]?\d+)", re.IGNORECASE)
_VCTK_NAME = re.compile(r"(?:.*/)?([ps]\d+)/\1_\d+(?:_mic\d)?")
_NAMED_OPTIONS = 8
_NAMED_CHARACTERS = 24


def without_microphones(names: Collection[str], chosen: str) -> dict[str, str]:
    """Maps each name that a transcript may use, such as `p225_001`, to a recording such as `p225_001_mic1`."""
    takes = [(match[1], match[2].lower(), name) for name in names if (match := _MICROPHONE.fullmatch(name))]
    counts = Counter(microphone for _, microphone, _ in takes)
    takes.sort(key=lambda take: (take[1] == chosen.lower(), counts[take[1]]), reverse=True)
    aliases: dict[str, str] = {}
    for sentence, _, name in takes:
        if sentence not in names:
            aliases.setdefault(sentence, name)
    return aliases


@dataclass
class Selection:
    """Narrows a corpus's utterances down. In a project of whole files, only what the user chose is applied."""

    entries: list[Entry]
    choices: CorpusChoices
    skipped: list[Skipped] = field(default_factory=list)

    def one_speaker(self, speakers: Mapping[str, str], are_presumed: bool) -> Choice:
        """Keeps the chosen speaker's utterances, or else those of the speaker who has most.

        `speakers` gives each utterance's speaker, where a script names one. If they are only presumed to be speakers,
        none is left out until the user chooses.
        """
        if not speakers:
            speakers = {each.name: match[1] for each in self.entries if (match := _VCTK_NAME.fullmatch(each.name))}
            are_presumed = False
        spellings: dict[str, str] = {}
        speakers = {name: spellings.setdefault(speaker.casefold(), speaker) for name, speaker in speakers.items()}
        counts = self._usable_counts(speakers)
        if are_presumed and len(counts) == 1 and not self.choices.speaker:
            return Choice()
        used = _matching(self.choices.speaker, counts)
        if not (self.choices.speaker or are_presumed or (self.choices.whole_files and len(counts) > 1)):
            used = max(counts, key=counts.__getitem__, default="")
        others = [each for each in self.entries if used and speakers.get(each.name, used) != used]
        choice = self._keep("speaker", speakers, counts, used)
        self._leave_out_overlapped(others)
        return choice

    def one_microphone(self) -> Choice:
        """Keeps the chosen microphone's recordings, or else those of the microphone that has most with text."""
        microphones, takes = {}, defaultdict(list)
        for entry in self.entries:
            if match := _MICROPHONE.fullmatch(entry.name):
                microphones[entry.name] = match[2].lower()
                takes[match[1]].append(entry)
        counts = Counter(sorted(microphones.values()))
        used = _matching(self.choices.microphone, counts)
        if not self.choices.microphone:
            if all(len(same) == 1 for same in takes.values()):
                return Choice()
            told = Counter(microphones[each.name] for same in takes.values() for each in same if each.text)
            used = "" if self.choices.whole_files else max(counts, key=lambda each: (told[each], counts[each]))
        return self._keep("microphone", microphones, counts, used)

    def _usable_counts(self, speakers: Mapping[str, str]) -> Counter[str]:
        """Returns how many utterances each speaker has left once a microphone is chosen."""
        selections: dict[str, Selection] = defaultdict(lambda: Selection([], self.choices))
        for entry in self.entries:
            if entry.name in speakers:
                selections[speakers[entry.name]].entries.append(entry)
        for selection in selections.values():
            selection.one_microphone()
        return Counter({speaker: len(selection.entries) for speaker, selection in selections.items()})

    def _leave_out_overlapped(self, others: Iterable[Entry]) -> None:
        """Leaves out the stretches during which one of the other speakers talks."""
        spoken = defaultdict(list)
        for other in others:
            if other.stretch:
                spoken[other.audio].append(Interval(other.stretch.start_s, other.stretch.end_s, other.text))
        timelines = {audio: Timeline(intervals) for audio, intervals in spoken.items()}
        kept = []
        for entry in self.entries:
            stretch, timeline = entry.stretch, timelines.get(entry.audio)
            if stretch and timeline is not None and timeline.overlaps(stretch.start_s, stretch.end_s):
                self.skipped.append(Skipped(entry.name, "left out, because someone else speaks at the same time"))
            else:
                kept.append(entry)
        self.entries = kept

    def _keep(self, what: str, values: Mapping[str, str], counts: Counter[str], used: str) -> Choice:
        choice = Choice(
            used, tuple(Option(value, count_of(count, "utterance")) for value, count in counts.most_common())
        )
        if len(counts) > 1 and used:
            self.entries = [entry for entry in self.entries if values.get(entry.name, used) == used]
            kept, others = _listed([Option(used, count_of(counts[used], "utterance"))]), _listed(choice.others)
            reason = f"{kept} is used; left out: {others}; choose another with --{what}"
            self.skipped.append(Skipped(f"{len(counts):,} {what}s", reason))
        elif len(counts) > 1:
            reason = f"all are used: {_listed(choice.options)}; if these are {what}s, choose one with --{what}"
            self.skipped.append(Skipped(f"{len(counts):,} possible {what}s", reason))
        return choice


def check_choices(folder: Path, choices: CorpusChoices, understood: Understood) -> None:
    """Refuses a speaker or a microphone that the corpus does not have."""
    for what, chosen, choice in (
        ("speaker", choices.speaker, understood.speaker),
        ("microphone", choices.microphone, understood.microphone),
    ):
        if chosen and not choice.used:
            known = f"it has {_listed(choice.options)}" if choice.options else "it names none"
            raise FileError(folder, f'has no {what} "{chosen[:60]}"; {known}')


def _matching(chosen: str, values: Collection[str]) -> str:
    """Returns the value that the user means. Case does not matter, and a long name may be cut short."""
    if chosen in values or not chosen:
        return chosen
    start = chosen.casefold().removesuffix("…")
    found = [value for value in values if start in (value.casefold(), value.removeprefix("mic"))]
    found = found or [
        value for value in values if len(value) > _NAMED_CHARACTERS and value.casefold().startswith(start)
    ]
    return found[0] if len(found) == 1 else ""


def _listed(options: Iterable[Option]) -> str:
    named = [
        f"{each.value[:_NAMED_CHARACTERS]}{'…' * (len(each.value) > _NAMED_CHARACTERS)} ({each.detail})"
        for each in options
    ]
    more = len(named) - _NAMED_OPTIONS
    return ", ".join(named[:_NAMED_OPTIONS]) + (f" and {more:,} more" if more > 0 else "")
