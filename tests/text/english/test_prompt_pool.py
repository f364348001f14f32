"""The English prompts are easy to read, cover the diphones, and are apart from the sentences that test a voice."""

import re
from collections import Counter
from pathlib import Path

import pytest

import benchmarks.prompt_pools
from benchmarks.prompt_pools import coverage, diphones
from workbench.locations import resource
from workbench.project.reports.pools import builtin_pool
from workbench.speech.phoneset import SILENCE
from workbench.text.english.dictionary import look_up
from workbench.text.english.variants import is_homograph
from workbench.text.languages.english import ENGLISH

BENCHMARKS = Path(benchmarks.prompt_pools.__file__).parent


@pytest.fixture(scope="module")
def prompts():
    return [prompt for _, prompt in builtin_pool(ENGLISH)]


def words_of(sentence):
    return tuple(re.findall(r"[a-z']+", sentence.lower()))


def runs_of_five(sentence):
    words = words_of(sentence)
    return {words[at : at + 5] for at in range(len(words) - 4)}


def test_the_pool_says_that_a_model_wrote_it():
    header = resource("prompts", "en.txt").read_text("utf-8").partition("\n\n")[0]
    assert "model-written" in header


def test_there_are_enough_prompts_and_no_two_alike(prompts):
    assert len(prompts) >= 1500
    assert [words for words, count in Counter(map(words_of, prompts)).items() if count > 1] == []


def test_each_prompt_is_one_short_sentence_without_digits_or_abbreviations(prompts):
    assert [each for each in prompts if not re.fullmatch(r"[A-Z](,? [A-Z]|,? |[a-z'])+[.?!]", each)] == []
    assert [each for each in prompts if not 5 <= len(words_of(each)) <= 12] == []


def test_no_word_needs_a_guess(prompts):
    words = {word for prompt in prompts for word in words_of(prompt)}
    assert {word for word in words if not look_up(word) or is_homograph(word)} == set()


def test_there_are_questions_of_both_kinds_and_exclamations(prompts):
    questions = [prompt for prompt in prompts if prompt.endswith("?")]
    readings = (ENGLISH.read_text(question, ENGLISH.standard_phoneset, {}) for question in questions)
    rising = sum(bool(ENGLISH.rising_ends(reading.words)) for reading in readings)
    assert 0.12 <= len(questions) / len(prompts) <= 0.2
    assert min(rising, len(questions) - rising) >= 75
    assert sum(prompt.endswith("!") for prompt in prompts) >= 50


def test_no_prompt_shares_five_words_in_a_row_with_a_test_sentence(prompts):
    tests = [line for path in BENCHMARKS.glob("*.txt") for line in path.read_text("utf-8").splitlines()]
    taken = set().union(*map(runs_of_five, [*tests, ENGLISH.greeting]))
    assert len(taken) > 1000
    assert [prompt for prompt in prompts if runs_of_five(prompt) & taken] == []


def test_the_pool_covers_the_diphones(prompts):
    pool = diphones(prompts, ENGLISH)
    assert len(pool) >= 1300
    phones = set(ENGLISH.standard_phoneset.names) - {SILENCE}
    assert {phone for phone in phones if not pool[SILENCE, phone]} <= {"ng", "zh", "uh"}
    assert {phone for phone in phones if not pool[phone, SILENCE]} <= {"ae", "ah", "eh", "ih", "uh", "hh", "w", "y"}
    text = diphones((BENCHMARKS / "sentences.txt").read_text("utf-8").splitlines(), ENGLISH)
    by_type, by_token = coverage(pool, text)
    assert by_type >= 0.99
    assert by_token >= 0.995


def test_coverage_counts_types_and_tokens():
    pool, text = Counter({("a", "b"): 3, ("b", "c"): 1}), Counter({("a", "b"): 6, ("b", "c"): 1, ("c", "d"): 3})
    assert coverage(pool, text) == (2 / 3, 0.7)
    assert coverage(pool, text, instances=3) == (1 / 3, 0.6)
