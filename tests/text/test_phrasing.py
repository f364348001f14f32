import pytest

from workbench.speech.phrasing import Juncture
from workbench.speech.reading import Break, Syllable, Word
from workbench.text.languages.english import ENGLISH
from workbench.text.languages.japanese import JAPANESE
from workbench.text.languages.labels_only import LABELS_ONLY


def rising_words(language, text):
    words = language.read_text(text, language.standard_phoneset, {}).words
    return [words[at].text for at in sorted(language.rising_ends(words))]


@pytest.mark.parametrize(
    "text",
    [
        *("Is it raining?", "Really?", "You did that?!", "It's late, isn't it?", "Do you know where it is?"),
        *("When you get there, will you call?", "When John comes, can we eat?", "What you said, is it true?"),
        *('She asked, "Is it far?"', "Will it take an hour or so?", "Have you any pens or pencils?", "Or is it?"),
        *("Why, is it late?", "Do you know why?", 'Did he ask "where is it"?'),
    ],
)
def test_yes_or_no_questions_rise(text):
    assert len(rising_words(ENGLISH, text)) == 1


@pytest.mark.parametrize(
    "text",
    [
        *("It is raining.", "Is it ever!", "So, where is it?", "To whom?", "Tea or coffee?", "What's that?", "Why?"),
        *("John, how are you?", "In which year did it end?", "Where is it, John?", 'He asked "where is it?"'),
        *("If it rains, what shall we do?", "What time is it, do you know?", "How about lunch?", "Why not?!"),
    ],
)
def test_other_sentences_do_not(text):
    assert not rising_words(ENGLISH, text)


def test_a_quoted_question_rises_at_its_own_end():
    assert rising_words(ENGLISH, '"Is it far?" she asked.') == ["far"]


def test_japanese_questions():
    pytest.importorskip("haqumei")
    rising = ["これは本ですか？", "行きますか。", "行きますか", "食べる？", "何か食べますか？", "どこに行くの？"]
    rising += ["どこにあるか知っていますか。", "いつも歩きますか？", "「本当？」と聞いた。"]
    level = ["これは何ですか？", "どこに行きますか。", "何時ですか？", "そうですか。", "これは本です。", "静か。"]
    level += ["どうしてですか？", "誰が来ましたか", "どのくらいかかりますか？", "いくらですか？"]
    assert [text for text in rising + level if rising_words(JAPANESE, text)] == rising


def test_a_language_without_word_lists_goes_by_the_marks_and_the_function_words():
    said = ((Syllable(("a",)),),)
    words = [Word("a", said), Word("b", said, is_function=True), Word("c", said, Break.QUESTION), Word("d", said)]
    assert LABELS_ONLY.rising_ends(words) == {2}
    assert [LABELS_ONLY.juncture(words, at) for at in (1, 2)] == [Juncture.PHRASE, Juncture.BOUND]
