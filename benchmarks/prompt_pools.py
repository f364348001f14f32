"""How many of an independent text's diphones a built-in pool of prompts has.

Coverage by type counts each different diphone of the text once. Coverage by token counts it as often as it occurs.
"""

import argparse
from collections import Counter
from itertools import pairwise
from pathlib import Path

from workbench.formats.sentences import read_sentences
from workbench.project.reports.pools import builtin_pool
from workbench.speech.transcription import transcribe
from workbench.text.languages.registry import language_named


def diphones(sentences, language):
    """Counts the pairs of phones that the front end gives. A pause counts as a phone."""
    counts, phoneset = Counter(), language.starting_phoneset(sentences)
    for sentence in sentences:
        counts.update(pairwise(transcribe(language.read_text(sentence, phoneset, {}).words).phones))
    return counts


def coverage(pool, text, instances=1):
    """Returns the shares of the text's diphones, by type and by token, of which the pool has so many instances."""
    covered = [count for diphone, count in text.items() if pool[diphone] >= instances]
    return len(covered) / len(text), sum(covered) / text.total()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, help="a list of sentences, or a corpus's file of transcripts")
    parser.add_argument("--language", default="en")
    arguments = parser.parse_args()
    language = language_named(arguments.language)
    prompts = [prompt for _, prompt in builtin_pool(language)]
    sentences = read_sentences(arguments.text)
    pool, text = diphones(prompts, language), diphones(sentences, language)
    questions = sum(prompt.endswith(("?", "\N{FULLWIDTH QUESTION MARK}")) for prompt in prompts)
    print(f"pool: {len(prompts):,} sentences, {questions} with a question mark, {len(pool):,} different diphones")
    print(f"text: {len(sentences):,} sentences, {len(text):,} different diphones, {text.total():,} in all")
    for instances in (1, 3):
        by_type, by_token = coverage(pool, text, instances)
        print(f"{instances} or more in the pool: {by_type:.1%} by type, {by_token:.2%} by token")
    missing = [f"{'-'.join(diphone)} ({count})" for diphone, count in text.most_common() if not pool[diphone]]
    print("commonest that the pool lacks:", ", ".join(missing[:10]) or "none")


if __name__ == "__main__":
    main()
