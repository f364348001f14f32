"""Accuracy of the letter-to-sound rules on held-out CMUdict words, and the English front end's speed."""

import argparse
import random
import re
import subprocess
import sys
import time

import jiwer

from workbench.text import english
from workbench.text.english.dictionary import all_entries
from workbench.text.english.letter_to_sound import Rules, learn
from workbench.text.english.morphology import derive

SENTENCE = "The old ferry leaves the harbor at dawn, and nobody on board expects to return."
FIRST_SENTENCE = f"""
import time
start = time.perf_counter()
from workbench.text.english import read
read({SENTENCE!r})
print(time.perf_counter() - start)
"""


def report_accuracy(title, guesses, references):
    """Each guess is scored against the nearest of the word's variants."""
    nearest = [
        guess if guess in variants else min(variants, key=lambda variant: jiwer.wer(variant, guess))
        for guess, variants in zip(guesses, references, strict=True)
    ]
    right = sum(guess == variant for guess, variant in zip(guesses, nearest, strict=True))
    print(f"{title}: words {right / len(guesses):.1%}, phones {1 - jiwer.wer(nearest, guesses):.1%}")


def unstressed(transcription):
    return re.sub(r"\d", "", transcription)


def measure_rules(count):
    entries = all_entries()
    words = random.Random(0).sample([word for word in entries if word.isalpha()], count)
    references = [entries.pop(word) for word in words]
    start, start_cpu = time.perf_counter(), time.process_time()
    data = learn(entries)
    elapsed_s, cpu_s = time.perf_counter() - start, time.process_time() - start_cpu
    print(f"learning: {elapsed_s:.1f} s ({cpu_s:.1f} s of CPU), {len(data) / 1e6:.0f} MB")
    rules = Rules(data)
    start = time.perf_counter()
    guesses = [rules.transcribe(word) for word in words]
    print(f"{count} held-out words: {(time.perf_counter() - start) / count * 1e3:.1f} ms each")
    known = {word: variants[0] for word, variants in entries.items()}
    derived = [derive(word, known.get) or guess for word, guess in zip(words, guesses, strict=True)]
    bare_references = [list(map(unstressed, variants)) for variants in references]
    for title, results in (("rules alone", guesses), ("stems, then rules", derived)):
        report_accuracy(f"{title}, with stress", results, references)
        report_accuracy(f"{title}, without stress", list(map(unstressed, results)), bare_references)


def measure_reading():
    english.prepare()
    first_s = min(float(subprocess.check_output([sys.executable, "-c", FIRST_SENTENCE])) for _ in range(3))
    print(f"import and first sentence, best of 3: {first_s * 1e3:.0f} ms")
    start = time.perf_counter()
    for _ in range(1000):
        english.read(SENTENCE)
    print(f"the same 15 words again: {time.perf_counter() - start:.2f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--words", type=int, default=2000, help="how many words to hold out")
    measure_rules(parser.parse_args().words)
    measure_reading()
