from workbench.formats.phoneset_file import builtin_phoneset
from workbench.speech.reading import phones_of
from workbench.text import english
from workbench.text.matching import match_words
from workbench.text.preferred_variants import learn_preferred_variants, with_preferred_variant


def words_of(phones, text):
    match = match_words(phones.split(), english.read(text).words, builtin_phoneset("en"))
    return match, match.transcription.word_tier()


def test_words_are_found_in_labels_that_differ_from_the_dictionary():
    match, tier = words_of("pau ae n pau dh ih k ae t ax s ae t pau", "And the cat sat.")
    assert tier == ([0, 1, 3, 4, 6, 10, 13, 14], ["", "and", "", "the", "cat", "sat", ""])
    assert match.expected[9] is None
    assert match.mismatch < 0.25 < words_of("pau ae n dh ax k ae t s ae t pau", "Zoology improves")[0].mismatch


def test_the_recorded_variant_gives_the_stress():
    noun, verb = (words_of(phones, "record")[0].transcription for phones in ("r eh k er d", "r ih k ao r d"))
    assert (noun.tokens[1].stress, verb.tokens[1].stress) == (1, 0)


def test_a_long_recording_is_matched_within_the_band():
    assert words_of("pau s ih k s k ae t s " * 400, "Six cats, " * 400)[0].mismatch == 0


def test_a_corpus_s_spelling_of_a_function_word_becomes_the_usual_one():
    preferred_variants = learn_preferred_variants([words_of("ae n d r eh d", "and read")[0].transcription] * 5)
    word = english.read("and read").words[0]
    assert phones_of(word.pronunciations[0]) == ["ax", "n", "d"]
    assert phones_of(with_preferred_variant(word, preferred_variants).pronunciations[0]) == ["ae", "n", "d"]
    assert not learn_preferred_variants(
        [words_of(phones, "and")[0].transcription for phones in ["ae n d", "ax n d"] * 9]
    )


def test_the_before_a_vowel_keeps_a_preferred_variant_of_its_own():
    preferred_variants = learn_preferred_variants([words_of("dh ax k ae t", "the cat")[0].transcription] * 9)
    assert phones_of(
        with_preferred_variant(english.read("the oven").words[0], preferred_variants).pronunciations[0]
    ) == ["dh", "iy"]
