"""Words from HTS full-context labels, in the English layout or Open JTalk's Japanese one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from workbench.speech.phoneset import is_silence
from workbench.speech.reading import Break, Syllable, Word
from workbench.speech.syllables import mora_stress

FINAL_ACCENT = "2"
"""In the spare fourth field of /F:, says that an accent on the last mora is a true one."""
_LONGEST_CONTEXT = 600
_ENGLISH = re.compile(
    r"@(?P<phone_at>\d{1,4})_[^/]*/A:[^/]*/B:(?P<stress>\d)-[^@/]*@(?P<syllable_at>\d{1,4})-[^/]*/C:[^/]*/D:[^/]*"
    r"/E:(?P<part_of_speech>[^+/]*)\+[^@/]*@\w*\+(?P<words_left>\w*)[^/]*/F:[^/]*/G:[^/]*/H:[^|/]*\|(?P<tone>[^/]*)"
)
_JAPANESE = re.compile(
    r"/A:[-\w]*\+(?P<mora_at>\d{1,4})\+[^/]*/B:[^/]*/C:[^/]*/D:[^/]*/E:[^/]*"
    r"/F:(?P<phrase>(?P<morae>\d{1,4})_(?P<accent>\d{1,4})#(?P<is_question>[^_/]*)_(?P<spare>\w*+)[^/]*)"
)


@dataclass
class _Draft:
    """A word as far as it has been read."""

    fields: re.Match[str]
    syllables: list[list[str]] = field(default_factory=list)
    stresses: list[int] = field(default_factory=list)
    pause_follows: bool = False

    def add(self, phone: str, stress: int, starts_syllable: bool) -> None:
        if starts_syllable or not self.syllables:
            self.syllables.append([])
            self.stresses.append(stress)
        self.syllables[-1].append(phone)

    @property
    def pronunciation(self) -> tuple[Syllable, ...]:
        return tuple(map(Syllable, map(tuple, self.syllables), self.stresses))


def words_from_contexts(labels: Sequence[str], phones: Sequence[str]) -> tuple[Word, ...]:
    """None at all if the labels are in another layout. The labels spell no words, so each is named by its phones."""
    return _english_words(labels, phones) or _japanese_words(labels, phones)


def _english_words(labels: Sequence[str], phones: Sequence[str]) -> tuple[Word, ...]:
    drafts: list[_Draft] = []
    for label, phone in zip(labels, phones, strict=True):
        if is_silence(phone):
            if drafts:
                drafts[-1].pause_follows = True
        elif fields := _ENGLISH.search(label, 0, _LONGEST_CONTEXT):
            starts_syllable = int(fields["phone_at"]) == 1
            if not drafts or (starts_syllable and int(fields["syllable_at"]) == 1):
                drafts.append(_Draft(fields))
            drafts[-1].add(phone, min(int(fields["stress"]), 2), starts_syllable)
    words = []
    for draft in drafts:
        text = "-".join(phone for syllable in draft.syllables for phone in syllable)
        is_function = draft.fields["part_of_speech"] not in ("content", "x")
        words.append(Word(text, (draft.pronunciation,), _english_break(draft, draft is drafts[-1]), is_function))
    return tuple(words)


def _english_break(draft: _Draft, is_last: bool) -> Break:
    if not is_last and draft.fields["words_left"] != "1":
        return Break.PHRASE if draft.pause_follows else Break.NONE
    if draft.fields["tone"] == "H-H%":
        return Break.QUESTION
    return Break.SENTENCE if is_last or (draft.pause_follows and draft.fields["tone"] == "L-L%") else Break.PHRASE


def _japanese_words(labels: Sequence[str], phones: Sequence[str]) -> tuple[Word, ...]:
    drafts: list[_Draft] = []
    previous_mora = 0
    for label, phone in zip(labels, phones, strict=True):
        if is_silence(phone):
            if drafts:
                drafts[-1].pause_follows = True
        elif fields := _JAPANESE.search(label, 0, _LONGEST_CONTEXT):
            mora = int(fields["mora_at"])
            is_same = drafts and not drafts[-1].pause_follows and drafts[-1].fields["phrase"] == fields["phrase"]
            if not is_same or mora < previous_mora:
                drafts.append(_Draft(fields))
            drafts[-1].add(phone, mora_stress(mora, _accent(fields)), mora != previous_mora)
            previous_mora = mora
    words = []
    for draft in drafts:
        text = "".join(phone for syllable in draft.syllables for phone in syllable)
        words.append(Word(text, (draft.pronunciation,), _japanese_break(draft, draft is drafts[-1])))
    return tuple(words)


def _accent(fields: re.Match[str]) -> int:
    """Open JTalk gives a flat phrase the accent of its last mora, and flat phrases are by far the commoner."""
    is_flat = fields["accent"] == fields["morae"] and fields["spare"] != FINAL_ACCENT
    return 0 if is_flat else int(fields["accent"])


def _japanese_break(draft: _Draft, is_last: bool) -> Break:
    if not is_last and not draft.pause_follows:
        return Break.NONE
    if draft.fields["is_question"] == "1":
        return Break.QUESTION
    return Break.SENTENCE if is_last else Break.PHRASE
