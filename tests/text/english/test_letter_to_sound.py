from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from workbench.text.english.cache import CachedTable
from workbench.text.english.dictionary import all_entries, look_up
from workbench.text.english.letter_to_sound import Rules, learn
from workbench.text.letter_to_sound.alignment import align
from workbench.text.letter_to_sound.ngram import count_ngrams


@pytest.fixture(scope="module")
def entries():
    return all_entries()


def test_the_hashed_dictionary_matches_the_parsed_one(entries):
    assert all(look_up(word) == variants for word, variants in entries.items())
    assert look_up("zorblax") == []


def test_letters_align_with_their_phones(entries):
    words = [word for word in list(entries)[::5] if word.isalpha() and word.isascii()]
    graphones, stream = align([(word, entries[word][0]) for word in [*words, "taxi"]], lambda name: name.rstrip("012"))
    assert "||t t|a ae1|x k s|i iy0||" in "|".join(graphones[number] for number in stream) + "|"


def test_ngram_probabilities_sum_to_one_after_any_history():
    stream = np.concatenate([[0], np.random.default_rng(0).integers(0, 6, 500), [0]])
    ngrams = count_ngrams(stream, 4)
    for node in range(len(ngrams.keys)):
        scores, _ = ngrams.advance(np.full(6, node), np.arange(6))
        assert np.exp(scores).sum() == pytest.approx(1, abs=1e-5)


def test_rules_generalise_to_words_they_never_saw(entries):
    words = list(entries)
    rules = Rules(learn({word: entries[word] for word in words[::4]}))
    unseen = [word for word in words[2::400] if word.isalpha()]
    assert np.mean([rules.transcribe(word) in entries[word] for word in unseen]) > 0.4


class Builder:
    calls = 0

    def __call__(self):
        self.calls += 1
        return b"contents"


def test_a_table_is_built_once_and_again_when_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("WORKBENCH_CACHE", str(tmp_path))
    build = Builder()
    table = CachedTable("table", build, bytes.decode)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: table.get(), range(8))) == {"contents"}
    assert (CachedTable("table", build, bytes.decode).get(), build.calls) == ("contents", 1)
    (path,) = (each for each in (tmp_path / "english").iterdir() if each.suffix != ".lock")
    path.write_bytes(path.read_bytes()[:-1])
    assert (CachedTable("table", build, bytes.decode).get(), build.calls) == ("contents", 2)


def test_a_table_works_without_a_cache_folder(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("WORKBENCH_CACHE", str(tmp_path / "file"))
    assert CachedTable("table", Builder(), bytes.decode).get() == "contents"
