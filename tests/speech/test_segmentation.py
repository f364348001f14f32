from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from workbench.formats.phoneset_file import builtin_phoneset
from workbench.speech.labels import Interval
from workbench.speech.reading import phones_of
from workbench.speech.segmentation import tile
from workbench.text import english
from workbench.text.habits import as_usual, learn_habits
from workbench.text.matching import match_words

TIMES = st.floats(-0.5, 2.5)


@given(st.lists(st.builds(Interval, TIMES, TIMES, st.sampled_from(["a", "b", "pau"])), max_size=12))
def test_any_intervals_tile_the_recording(intervals):
    labels, _ = tile(intervals, 16000, 32000)
    assert (labels.bounds[0], labels.bounds[-1]) == (0, 32000)
    assert all(start < end for start, end in pairwise(labels.bounds))
    assert len(labels.bounds) == len(labels.phones) + 1


def test_flawed_intervals_are_kept_and_flagged():
    intervals = [(0.1, 0.3, "a"), (0.5, 0.3, "b"), (0.5, 0.5, "c"), (0.5, 0.8, "d"), (0.7, 0.9, "e"), (1.2, 1.3, "f")]
    labels, flaws = tile([Interval(*interval) for interval in intervals], 1000, 1000)
    assert labels.phones == ("pau", "a", "b", "c", "d", "e", "pau")
    assert labels.bounds == (0, 100, 300, 500, 501, 750, 900, 1000)
    assert [flaw.reason.split()[-1] for flaw in flaws] == ["began", "length", "overlapped", "audio"]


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
    habits = learn_habits([words_of("ae n d r eh d", "and read")[0].transcription] * 5)
    words = [as_usual(word, habits) for word in english.read("to read and").words]
    assert [" ".join(phones_of(word.pronunciations[0])) for word in words[1:]] == ["r iy d", "ae n d"]
    assert not learn_habits([words_of(phones, "and")[0].transcription for phones in ["ae n d", "ax n d"] * 9])


def test_the_before_a_vowel_keeps_a_habit_of_its_own():
    habits = learn_habits([words_of("dh ax k ae t", "the cat")[0].transcription] * 9)
    assert phones_of(as_usual(english.read("the oven").words[0], habits).pronunciations[0]) == ["dh", "iy"]
