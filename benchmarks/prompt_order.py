"""Word errors after 5, 10 and 20 minutes of recording, in our order of prompts and in the corpus's own.

The corpus stands in for a speaker: its texts are the prompts, and its recordings the takes. Each voice is built from
its own takes alone. The order is chosen without the sentences that are measured.
"""

import argparse
import shutil
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import jiwer
import numpy as np

from benchmarks.building import built
from benchmarks.recognition import RECOGNISERS, plain, recognise_all
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import find_preset
from workbench.formats.sentences import read_sentences
from workbench.project.project import Project
from workbench.project.reports.pools import SentenceReader
from workbench.project.takes.needs import PromptNeeds
from workbench.project.takes.prompt_text import MAX_PROMPTS, read_prompts

MINUTES = (5, 10, 20)


def our_order(voice, texts):
    """Yields the names of the utterances, each chosen from what the recordings before it really hold."""
    contexts, _ = read_prompts(list(texts), SentenceReader(voice.language, voice.phoneset))
    names, needs = [texts[text] for text in contexts], PromptNeeds(list(contexts.values()), voice.phoneset)
    have, is_open = needs.in_voice(None), np.ones(len(names), bool)
    while (number := next(needs.order(needs.met(have, np.flatnonzero(~is_open)), is_open), None)) is not None:
        yield names[number]
        is_open[number] = False
        have += needs.in_sentences([voice.units.context[voice.rows_of(voice.numbers[names[number]])][:-2:2]])


def first_minutes(voice, names, minutes):
    """Returns as many of the first names as fit into this much recorded sound."""
    taken, samples = [], 0
    for name in names:
        samples += voice.recordings["sample_count"][voice.numbers[name]]
        if samples > 60 * minutes * voice.rate:
            break
        taken.append(name)
    return taken


@contextmanager
def recorded(project, names):
    """Builds a project from the sound and the text of some utterances, which our aligner labels as it would takes."""
    with tempfile.TemporaryDirectory() as folder:
        corpus = Path(folder) / "corpus"
        corpus.mkdir()
        for number, record in enumerate(project.catalogue.records[name] for name in names):
            shutil.copy(project.corpus / record.audio, corpus / f"take{number:04}{Path(record.audio).suffix}")
            (corpus / f"take{number:04}.txt").write_text(record.text, encoding="utf-8")
        with Project.create(Path(folder) / "project", corpus, project.language.code) as part:
            part.build()
            yield part


def errors_by_sentence(texts, spoken, recogniser):
    heard = recognise_all([(each.samples, each.rate) for each in spoken], recogniser)
    counts = (jiwer.process_words(plain(text), plain(words)) for text, words in zip(texts, heard, strict=True))
    return np.array([each.substitutions + each.deletions + each.insertions for each in counts])


def rate_with_error(errors, words):
    """Returns errors per hundred words, with the standard error of that ratio over sentences."""
    rate = errors.sum() / words.sum()
    return f"{100 * rate:.1f} ± {100 * np.std(errors - rate * words, ddof=1) * len(words) ** 0.5 / words.sum():.1f}"


def time_choosing(voice, texts):
    """Prints the CPU time to choose one prompt for the whole voice. Longer lists join halves of two sentences."""
    contexts = list(read_prompts(texts, SentenceReader(voice.language, voice.phoneset))[0].values())
    pairs = np.random.default_rng(0).integers(len(contexts), size=(MAX_PROMPTS, 2))
    mixed = [
        np.concatenate([contexts[a][: len(contexts[a]) // 2], contexts[b][len(contexts[b]) // 2 :]]) for a, b in pairs
    ]
    for count in (1500, MAX_PROMPTS):
        needs, start = PromptNeeds(mixed[:count], voice.phoneset), time.process_time()
        next(needs.order(needs.in_voice(voice), np.ones(count, bool)))
        print(f"Choosing among {count:,} prompts: {time.process_time() - start:.3f} s", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus or a project")
    parser.add_argument("sentences", type=Path, nargs="*", help="files of sentences to measure; none times the choice")
    parser.add_argument("--recogniser", choices=RECOGNISERS, default="pocketsphinx")
    options = parser.parse_args()
    texts = [text for path in options.sentences for text in read_sentences(path)]
    words, preset = np.array([len(plain(text).split()) for text in texts]), find_preset("default", {})
    with built(options.corpus) as source, recorded(source, source.voice().names) as project:
        whole, records = project.voice(), project.catalogue.records
        prompts = {records[name].text: name for name in whole.names if records[name].text not in texts}
        time_choosing(whole, list(prompts))
        if not texts:
            return
        reader = SentenceReader(whole.language, whole.phoneset)
        measured = PromptNeeds([reader.context(text) for text in texts], whole.phoneset)
        orders = {"corpus": prompts.values(), "ours": first_minutes(whole, our_order(whole, prompts), max(MINUTES))}
        for minutes in MINUTES:
            errors = {}
            for title, order in orders.items():
                names = first_minutes(whole, order, minutes)
                with recorded(project, names) as part:
                    voice = part.voice()
                    spoken = [speak(voice, Request(text), preset) for text in texts]
                    share = measured.coverage(measured.in_voice(voice)).share
                errors[title] = errors_by_sentence(texts, spoken, options.recogniser)
                print(
                    f"{minutes:2} min, {title:6}: {len(names)} takes, {share:.1%} of running diphones, "
                    f"{sum(each.path.runs - 1 for each in spoken) / words.sum():.2f} joins a word, "
                    f"word errors {rate_with_error(errors[title], words)}%",
                    flush=True,
                )
            print(f"{minutes:2} min, ours less corpus: {rate_with_error(errors['ours'] - errors['corpus'], words)}")


if __name__ == "__main__":
    main()
