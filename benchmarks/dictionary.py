"""Phone accuracy of the dictionary and rules that are learned from festvox-ru, beside Festival's own front end.

Every fifth recording is held out. Needs Debian's festival and festvox-ru.
"""

import argparse
import tempfile
from collections import Counter
from difflib import SequenceMatcher
from pathlib import Path

from benchmarks.festival import CORPUS, Festival
from workbench.progress import silent
from workbench.project.build.dictionaries import with_corpus_dictionary
from workbench.project.corpus import scan_corpus
from workbench.speech.phoneset import is_silence
from workbench.speech.reading import phones_of
from workbench.text.dictionary.rules import with_stress_accents
from workbench.text.languages.dictionary import FROM_LABELS
from workbench.text.segmentation import folded, written_words


def edits_by_place(reference, said):
    """Returns the fewest edits that turn `said` into `reference`, each counted at its place in the reference."""
    rows = [[(0,) * count for count in range(len(said) + 1)]]
    for place, wanted in enumerate(reference):
        above, row = rows[-1], [(*rows[-1][0], place)]
        for at, phone in enumerate(said):
            paired = above[at] if phone == wanted else (*above[at], place)
            row.append(min(paired, (*above[at + 1], place), (*row[at], place), key=len))
        rows.append(row)
    return Counter(rows[-1][-1])


def phones_in(language, text, phoneset):
    words = language.read_text(text, phoneset, {}).words
    return [phone for word in words for phone in phones_of(word.pronunciations[0])]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, nargs="?", default=CORPUS)
    corpus = parser.parse_args().corpus
    entries = scan_corpus(corpus, silent).entries
    held_out, training = entries[::5], [entry for at, entry in enumerate(entries) if at % 5]
    language = with_corpus_dictionary(FROM_LABELS, False, training, corpus, silent)
    # This one has seen the held-out recordings. It only says where their words begin and end in the labels.
    informed = with_corpus_dictionary(FROM_LABELS, False, entries, corpus, silent)
    phoneset = informed.dictionary.phoneset
    with tempfile.TemporaryDirectory() as folder:
        festival = Festival(folder)
        theirs = festival.prepare([entry.text.replace('"', "") for entry in held_out])
        festival.close()
    phones, words, errors = Counter(), Counter(), Counter()
    for entry, their_phones in zip(held_out, theirs, strict=True):
        labels = [each.label for each in entry.phones if not is_silence(each.label)]
        written = [word.text for word in written_words(with_stress_accents(entry.text))]
        groups = ["seen" if language.dictionary.look_up(folded(word)) else "unseen" for word in written]
        known = [phones_in(informed, word, phoneset) for word in written]
        owners = [group for group, each in zip(groups, known, strict=True) for _ in each]
        owners = at_labels(owners, [phone for each in known for phone in each], labels)
        words.update(groups)
        phones.update(owners)
        said = {
            "ours": phones_in(language, entry.text, phoneset),
            "Festival": [phone for phone in their_phones.split() if not is_silence(phone)],
        }
        for system, each in said.items():
            for place, count in edits_by_place(labels, each).items():
                errors[system, owners[place]] += count
    print(f"{len(training)} recordings teach {len(language.dictionary.words):,} words; {len(held_out)} are held out")
    for groups in (["unseen"], ["seen"], ["unseen", "seen"]):
        count = sum(phones[group] for group in groups)
        scores = (f"{name} {1 - sum(errors[name, group] for group in groups) / count:.1%}" for name in said)
        print(f"{' and '.join(groups)}: {sum(words[each] for each in groups):,} words, {count:,} phones;", *scores)


def at_labels(owners, phones, labels):
    """Returns for each label the owner of the phone that stands in its place."""
    result = []
    for _, first, stop, start, end in SequenceMatcher(None, phones, labels, autojunk=False).get_opcodes():
        result += [owners[min(first + at, max(stop - 1, 0))] for at in range(end - start)]
    return result


if __name__ == "__main__":
    main()
