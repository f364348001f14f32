"""HTS full-context labels from a transcription. A field that it does not know is `x`, or `xx` in Japanese."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from workbench.formats.labels.full_context.words import FINAL_ACCENT
from workbench.speech.phoneset import SILENCE
from workbench.speech.reading import Break, Word
from workbench.speech.transcription import NO_WORD, UNKNOWN_STRESS, Transcription

_ENGLISH_PAUSE = (
    "@x_x/A:0_0_0/B:x-x-x@x-x&x-x#x-x$x-x!x-x;x-x|x/C:0+0+0/D:0_0/E:x+x@x+x&x+x#x+x/F:0_0/G:0_0/H:x=x@x=x|0/I:0=0"
)
_NO_PARTS_OF_SPEECH = "/B:xx-xx_xx/C:xx_xx+xx/D:xx+xx_xx"
_JAPANESE_PAUSE = (
    f"/A:xx+xx+xx{_NO_PARTS_OF_SPEECH}/E:xx_xx!xx_xx-xx/F:xx_xx#xx_xx@xx_xx|xx_xx/G:xx_xx%xx_xx_xx"
    "/H:xx_xx/I:xx-xx@xx+xx&xx-xx|xx+xx/J:xx_xx"
)
_TONES = {Break.NONE: "NONE", Break.PHRASE: "L-H%", Break.SENTENCE: "L-L%", Break.QUESTION: "H-H%"}


@dataclass(frozen=True)
class _Syllable:
    places: tuple[int, ...]
    """Of its phones in the transcription."""
    stress: int


@dataclass
class _Group:
    """An English word, or a Japanese accent phrase."""

    word: Word
    """The last in it."""
    syllables: list[_Syllable] = field(default_factory=list)


_Phrase = list[_Group]


def full_contexts(transcription: Transcription, is_japanese: bool) -> list[str]:
    """A label for each phone. Where there are no words, only the five phones and any known stress are filled in."""
    phones = transcription.phones
    phrases = _phrases(transcription, is_japanese)
    groups = [group for phrase in phrases for group in phrase]
    if is_japanese:
        unknown, pause, known = "xx", _JAPANESE_PAUSE, dict(_japanese_fields(phrases))
        totals = f"/K:{len(phrases)}+{len(groups)}-{_length(groups)}"
    else:
        unknown, pause, known = "x", _ENGLISH_PAUSE, dict(_english_fields(phrases))
        totals = f"/J:{_length(groups)}+{len(groups)}-{len(phrases)}"
    for at, token in enumerate(transcription.tokens):
        if at not in known and token.stress != UNKNOWN_STRESS:
            known[at] = pause.replace("/B:x-", f"/B:{token.stress}-")
    names = ["sil" if phone == SILENCE and at in (0, len(phones) - 1) else phone for at, phone in enumerate(phones)]
    padded = [unknown, unknown, *names, unknown, unknown]
    return ["{}^{}-{}+{}={}".format(*padded[at : at + 5]) + known.get(at, pause) + totals for at in range(len(phones))]


def _phrases(transcription: Transcription, is_japanese: bool) -> list[_Phrase]:
    """In Japanese these are breath groups, which only a pause ends."""
    phrases: list[_Phrase] = []
    is_open = False
    for number, tokens in groupby(enumerate(transcription.tokens), key=lambda pair: pair[1].word):
        if number == NO_WORD:
            is_open = False
            continue
        word = transcription.words[number]
        if not is_open:
            phrases.append([])
        if not is_open or not is_japanese or word.starts_group:
            phrases[-1].append(_Group(word))
        group = phrases[-1][-1]
        group.word = word
        for (_, stress), members in groupby(tokens, key=lambda pair: (pair[1].syllable, pair[1].stress)):
            group.syllables.append(_Syllable(tuple(at for at, _ in members), stress))
        is_open = is_japanese or word.break_after == Break.NONE
    return phrases


def _length(groups: Sequence[_Group]) -> int:
    return sum(len(group.syllables) for group in groups)


def _place(at: int, count: int, joiner: str) -> str:
    """Counted from the start and from the end."""
    return f"{at + 1}{joiner}{count - at}"


def _sides(fields: Sequence[str], at: int, absent: str) -> tuple[str, str]:
    return fields[at - 1] if at else absent, fields[at + 1] if at + 1 < len(fields) else absent


def _english_fields(phrases: list[_Phrase]) -> Iterator[tuple[int, str]]:
    groups = [group for phrase in phrases for group in phrase]
    sizes = [f"{_length(phrase)}_{len(phrase)}" for phrase in phrases]
    words = [f"{'function' if group.word.is_function else 'content'}_{len(group.syllables)}" for group in groups]
    syllables = [f"{part.stress}_x_{len(part.places)}" for group in groups for part in group.syllables]
    word_at = syllable_at = 0
    for phrase_at, phrase in enumerate(phrases):
        g, i = _sides(sizes, phrase_at, "0_0")
        h = f"{sizes[phrase_at].replace('_', '=')}@{_place(phrase_at, len(phrases), '=')}"
        of_phrase = f"/G:{g}/H:{h}|{_TONES[phrase[-1].word.break_after]}/I:{i.replace('_', '=')}"
        first_syllable, syllable_count = syllable_at, _length(phrase)
        for in_phrase, group in enumerate(phrase):
            d, f = _sides(words, word_at, "0_0")
            of_word = f"/D:{d}/E:{words[word_at].replace('_', '+')}@{_place(in_phrase, len(phrase), '+')}&x+x#x+x/F:{f}"
            for in_word, syllable in enumerate(group.syllables):
                a, c = _sides(syllables, syllable_at, "0_0_0")
                b = (
                    f"{syllables[syllable_at].replace('_', '-')}@{_place(in_word, len(group.syllables), '-')}"
                    f"&{_place(syllable_at - first_syllable, syllable_count, '-')}#x-x$x-x!x-x;x-x|x"
                )
                rest = f"/A:{a}/B:{b}/C:{c.replace('_', '+')}{of_word}{of_phrase}"
                for in_syllable, at in enumerate(syllable.places):
                    yield at, f"@{_place(in_syllable, len(syllable.places), '_')}{rest}"
                syllable_at += 1
            word_at += 1


def _japanese_fields(phrases: list[_Phrase]) -> Iterator[tuple[int, str]]:
    groups = [group for phrase in phrases for group in phrase]
    sizes = [f"{len(phrase)}_{_length(phrase)}" for phrase in phrases]
    shapes = [
        f"{len(group.syllables)}_{_accent(group)}#{int(group.word.break_after == Break.QUESTION)}" for group in groups
    ]
    group_at, mora_at, mora_count = 0, 0, _length(groups)
    for phrase_at, phrase in enumerate(phrases):
        h, j = _sides(sizes, phrase_at, "xx_xx")
        i = (
            f"{sizes[phrase_at].replace('_', '-')}@{_place(phrase_at, len(phrases), '+')}"
            f"&{_place(group_at, len(groups), '-')}|{_place(mora_at, mora_count, '+')}"
        )
        first_mora, phrase_length = mora_at, _length(phrase)
        for in_phrase, group in enumerate(phrase):
            e, g = _sides(shapes, group_at, "xx_xx#xx")
            f = (
                f"{shapes[group_at]}_{FINAL_ACCENT if group.syllables[-1].stress == 1 else 'xx'}"
                f"@{_place(in_phrase, len(phrase), '_')}|{_place(mora_at - first_mora, phrase_length, '_')}"
            )
            rest = f"/E:{e.replace('#', '!')}_xx-xx/F:{f}/G:{g.replace('#', '%')}_xx_xx/H:{h}/I:{i}/J:{j}"
            accent = _accent(group)
            for in_group, mora in enumerate(group.syllables):
                a = f"{in_group + 1 - accent}+{_place(in_group, len(group.syllables), '+')}"
                yield from ((at, f"/A:{a}{_NO_PARTS_OF_SPEECH}{rest}") for at in mora.places)
            group_at, mora_at = group_at + 1, mora_at + len(group.syllables)


def _accent(group: _Group) -> int:
    """The nucleus; or as Open JTalk has it, the last mora if there is none."""
    return next((at + 1 for at, mora in enumerate(group.syllables) if mora.stress == 1), len(group.syllables))
