"""Tells from Japanese words alone which questions rise, and where a sentence may be parted."""

from collections.abc import Sequence

from workbench.speech.phrasing import Juncture
from workbench.speech.reading import Break, Word

_QUESTION_WORDS = frozenset(
    {"なに", "なん", "なんで", "誰", "だれ", "どなた", "どこ", "いつ", "なぜ", "どう", "どうして", "いかが"}
    | {"どれ", "どの", "どんな", "どちら", "どっち", "いくら", "いくつ", "幾ら", "幾つ", "どのような", "どういう"}
    | {"どれくらい", "どのくらい", "どれだけ", "どれほど", "どうやって", "いつごろ", "いつ頃", "おいくつ"}
)
_INDEFINITE = ("か", "も", "でも")
"""These turn “who” into “someone” or “anyone”."""
_ACKNOWLEDGEMENTS = ("そうですか", "そうか", "そうでしたか", "そうなんですか", "そうなのか", "そっか")
_CLAUSE_ENDS = frozenset({"ので", "のに", "けど", "けれど", "けれども", "ながら", "ば", "たら", "なら", "ため", "し"})
_VERB_ENDS = frozenset({"た", "だ", "です", "ます", "ない", "ん", "いる", "ある", "する"})
_MODIFYING = frozenset({"の", "な", "この", "その", "あの", "という"})


def rises(sentence: Sequence[Word]) -> bool:
    """Says whether a sentence rises. One that ends in か needs no question mark, but must have no question word."""
    texts, is_marked = [word.text for word in sentence], sentence[-1].break_after == Break.QUESTION
    if texts[-1] != "か" or len(texts) == 1:
        return is_marked and not ("".join(texts).endswith("ですか") and _has_question_word(texts))
    # The analyser may split the か from a word such as 静か. A verb, an adjective or a particle ends in hiragana.
    follows_predicate = "ぁ" <= texts[-2][-1:] <= "ん"
    if not is_marked and (not follows_predicate or "".join(texts[-4:]).endswith(_ACKNOWLEDGEMENTS)):
        return False
    return not _has_question_word(texts)


def _has_question_word(texts: list[str]) -> bool:
    """Says whether a question word belongs to the last か, unlike that of どこにあるか知っていますか."""
    for at, text in enumerate(texts[:-1]):
        is_question_word = text in _QUESTION_WORDS or (text.startswith("何") and not text.endswith(_INDEFINITE))
        following = texts[at + 1 : -1]
        # A counter or a particle may stand before the も of 何度も and どこにも.
        is_indefinite = "も" in following[:2] or following[:1] == ["でも"]
        if is_question_word and not is_indefinite and "か" not in following:
            return True
    return False


def juncture(words: Sequence[Word], at: int) -> Juncture:
    """Returns the juncture before word number `at`. The particle that ends an accent phrase tells most about it."""
    before, word = words[at - 1], words[at]
    if not word.starts_group or word.is_function or before.text in _MODIFYING:
        return Juncture.BOUND
    if before.text in ("て", "で") and word.text.startswith(("い", "お", "しま", "くだ", "くれ", "み", "あ", "き")):
        return Juncture.BOUND  # An auxiliary verb follows.
    follows_verb = at > 1 and words[at - 2].text in _VERB_ENDS
    if before.text in _CLAUSE_ENDS or (before.text in ("が", "から") and follows_verb):
        return Juncture.CLAUSE
    if before.text in ("は", "て", "も", "から"):
        return Juncture.LINK
    return Juncture.PHRASE if before.is_function and before.text not in ("を", "と", "や", "た") else Juncture.WORD
