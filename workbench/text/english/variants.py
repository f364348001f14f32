"""Which of a word's pronunciations suits its neighbours: weak forms and homographs."""

from collections.abc import Sequence

from workbench.text.english.vocabulary import (
    BE,
    CONTRACTED_MODALS,
    DETERMINERS,
    FUNCTION_WORDS,
    HAVE,
    MODALS,
    PREPOSITIONS,
    SUBJECTS,
    word_set,
    word_table,
)

_WEAK = word_table(
    "a ax0, an ax0 n, the dh ax0, to t ax0, of ax0 v, and ax0 n d, for f er0, from f r ax0 m, was w ax0 z, "
    "can k ax0 n, than dh ax0 n, into ih1 n t ax0"
)
_BEFORE_VOWELS = _WEAK | word_table("the dh iy0, to t uw0, into ih1 n t uw0")
_STRONG = word_table("a ey1, the dh iy1, to t uw1, and ae1 n d, for f ao1 r, was w aa1 z, can k ae1 n")
_SHIFT_STRESS = word_set(
    "record present object subject project produce progress permit conduct conflict content contest contract contrast "
    "convert convict desert digest export extract import increase decrease insert insult perfect protest rebel "
    "refund refuse reject survey suspect transfer transport upgrade compound console construct addict ally "
    "attribute combine compress defect discount escort implant incline recall reprint torment"
)
_VOICE_ENDING = word_set("use close house abuse excuse misuse diffuse reuse")
_END_IN_ATE = word_set(
    "separate estimate graduate associate advocate alternate appropriate approximate delegate deliberate duplicate "
    "elaborate intimate moderate coordinate articulate aggregate subordinate"
)
_NOUN_AND_VERB = {
    "live": ("l ay1 v", "l ih1 v"),
    "lives": ("l ay1 v z", "l ih1 v z"),
    "wind": ("w ih1 n d", "w ay1 n d"),
    "winds": ("w ih1 n d z", "w ay1 n d z"),
    "tear": ("t ih1 r", "t eh1 r"),
    "tears": ("t ih1 r z", "t eh1 r z"),
    "dove": ("d ah1 v", "d ow1 v"),
    "bow": ("b ow1", "b aw1"),
    "wound": ("w uw1 n d", "w aw1 n d"),
}
_USUALLY_VERBS = word_set("use uses live close closes refuse produce reject combine convert insert recall construct")
_ADVERBS = word_set("not never always often also just really still usually already ever all both now then only")
_BEFORE_VERBS = (
    MODALS
    | SUBJECTS
    | CONTRACTED_MODALS
    | word_set("to please let's don't doesn't didn't can't cannot won't wouldn't couldn't shouldn't people")
)
_BEFORE_NOUNS = DETERMINERS | PREPOSITIONS | BE | HAVE | word_set("very too so quite how many much more new own go")
_OBJECTS = DETERMINERS | word_set("me him us them it you up down yourself")
_METAL_GOODS = word_set("pipe pipes paint poisoning pencil weight bullet bullets acid")
_PAST_CUES = word_set("yesterday ago last was were had said")
_BY_NEIGHBOURS = word_set("read lead minute used")


def weak_form(word: str, before_vowel: bool, ends_phrase: bool) -> str | None:
    """A function word as running speech has it."""
    return (_STRONG if ends_phrase else _BEFORE_VOWELS if before_vowel else _WEAK).get(word)


def is_homograph(word: str) -> bool:
    return word in _NOUN_AND_VERB or word in _BY_NEIGHBOURS or _is_noun_or_verb(word.removesuffix("s"), word)


def _is_noun_or_verb(*forms: str) -> bool:
    return any(form in _SHIFT_STRESS or form in _VOICE_ENDING or form in _END_IN_ATE for form in forms)


def homograph_form(word: str, variants: Sequence[str], before: Sequence[str], after: Sequence[str]) -> str:
    """The transcription for a homograph, given the nearest words of its phrase in their written order."""
    cues = ["", "", *(each for each in before if each not in _ADVERBS)]
    previous, following = cues[-1], after[0] if after else ""
    if word == "read":
        is_past = previous in HAVE | BE | {"he", "she", "well"} or (previous in SUBJECTS and cues[-2] in HAVE)
        is_bare = previous in _BEFORE_VERBS - SUBJECTS or cues[-2] in MODALS
        return "r eh1 d" if not is_bare and (is_past or _PAST_CUES.intersection([*before, *after])) else "r iy1 d"
    if word == "lead":
        return "l eh1 d" if previous in ("of", "with", "like") or following in _METAL_GOODS else "l iy1 d"
    if word == "minute":
        is_tiny = following in ("detail", "details", "amount", "amounts", "particles", "quantities", "traces")
        return "m ay0 n uw1 t" if is_tiny or previous in ("very", "most", "so") else "m ih1 n ax0 t"
    if word == "used":
        return "y uw1 s t" if following == "to" and previous not in BE else "y uw1 z d"
    is_verb = _is_verb(word, previous, following)
    if word in _NOUN_AND_VERB:
        return _NOUN_AND_VERB[word][is_verb]
    return next((each for each in variants if _sounds_like_verb(word, each) == is_verb), variants[0])


def _is_verb(word: str, previous: str, following: str) -> bool:
    if word == "wound":
        return following in ("up", "down", "around", "through", "its", "the")
    if word == "close" and following in ("to", "by", "enough", "together"):
        return False
    if previous in _BEFORE_VERBS:
        return True
    if previous in _BEFORE_NOUNS or previous.endswith("'s") or following == "of":
        return False
    if word == "lives":
        return following in ("in", "on", "at", "with", "near", "here", "there", "alone")
    if word == "live" and following and following not in FUNCTION_WORDS | {"here", "near", "alone", "long", "together"}:
        return False
    return following in _OBJECTS or word in _USUALLY_VERBS


def _sounds_like_verb(word: str, transcription: str) -> bool:
    phones = transcription.split()
    if word in _VOICE_ENDING or word[:-1] in _VOICE_ENDING:
        return phones[-3 if word.endswith("s") else -1] == "z"
    vowels = [phone for phone in phones if phone[-1].isdecimal()]
    return vowels[-1].startswith("ey") if word.removesuffix("s") in _END_IN_ATE else not vowels[0].endswith("1")
