"""What a person needs in order to choose a corpus's language: a guess, the choices, and a sample of each one's work."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from workbench.errors import FileError, WorkbenchError
from workbench.formats.encodings import reading_in
from workbench.progress import Progress, counted, silent
from workbench.project.build.dictionaries import with_corpus_dictionary
from workbench.project.build.phone_inventory import detect_language, first_phoneset, why_undetected
from workbench.project.corpus import check_decoded, scan_corpus
from workbench.project.corpus.listing import Listing
from workbench.project.corpus_choices import DETECTED, CorpusChoices
from workbench.project.project import Project
from workbench.text.espeak.library import HOW_TO_INSTALL, EspeakFailed, espeak_voices, is_installed
from workbench.text.languages.base import Language
from workbench.text.languages.dictionary import FROM_LABELS, dictionary_language
from workbench.text.languages.english import ENGLISH
from workbench.text.languages.japanese import JAPANESE
from workbench.text.languages.labels_only import LABELS_ONLY
from workbench.text.languages.letters import LETTERS
from workbench.text.languages.registry import language_named
from workbench.text.lexicon import as_typed

_DICTIONARY = dictionary_language()
_SAMPLE_TRANSCRIPTS, _SAMPLE_WORDS, _SHORTEST_WORD = 150, 60, 4


@dataclass(frozen=True)
class LanguageChoice:
    """A language's code, with the digraphs if it is `letters` or the file if it is `dictionary`."""

    code: str
    digraphs: str = ""
    dictionary: Path | None = None

    def language(self) -> Language:
        if self.dictionary:
            return dictionary_language(self.dictionary)
        return LETTERS.with_digraphs(self.digraphs) if self.digraphs else language_named(self.code)

    def create_project(self, folder: Path, survey: "CorpusSurvey", progress: Progress = silent) -> Project:
        with reading_in(survey.choices.encoding):
            return Project.create(folder, survey.corpus, self.language(), progress, choices=survey.choices)


@dataclass(frozen=True)
class Offer:
    """One line in the list of languages."""

    code: str
    name: str

    @property
    def takes_digraphs(self) -> bool:
        return self.code == LETTERS.code

    @property
    def takes_dictionary(self) -> bool:
        return self.code == _DICTIONARY.code

    def choice(self, digraphs: str, dictionary: str) -> LanguageChoice:
        """Returns this language with whichever of the two typed details it takes."""
        if not self.takes_dictionary:
            return LanguageChoice(self.code, digraphs.strip() if self.takes_digraphs else "")
        if not dictionary.strip():
            raise WorkbenchError("choose the dictionary's file")
        return LanguageChoice(self.code, dictionary=Path(dictionary.strip()).expanduser())


@dataclass(frozen=True, eq=False)
class CorpusSurvey:
    """A corpus as it reads with one set of choices, before any project is made from it."""

    corpus: Path
    choices: CorpusChoices
    listing: Listing
    offers: tuple[Offer, ...]
    guess: Offer | None
    advice: str
    """Says what was detected, or why nothing was."""
    is_undecoded: bool = False
    """Whether most of the transcripts cannot be read until another encoding is named."""

    @property
    def excerpt(self) -> str:
        """A transcript that would show a wrong encoding: of the first few hundred, the one richest beyond ASCII."""
        texts = (entry.text[:120] for entry in self.listing.entries[:300] if not entry.text.isascii())
        return max(texts, key=lambda text: len({each for each in text[:60] if not each.isascii()}), default="")


def survey_corpus(corpus: Path, choices: CorpusChoices = DETECTED, progress: Progress = silent) -> CorpusSurvey:
    """Reads a corpus's text and labels, and guesses its language."""
    corpus = corpus.resolve()
    listing = scan_corpus(corpus, progress, choices.within(corpus))
    entries = listing.entries
    has_labels, has_text = any(entry.phones for entry in entries), any(entry.text for entry in entries)
    own = [LETTERS, _DICTIONARY, *[FROM_LABELS] * (has_labels and has_text), *[LABELS_ONLY] * has_labels]
    offers = tuple(Offer(each.code, each.name) for each in (ENGLISH, JAPANESE, *own))
    with suppress(EspeakFailed):
        offers += tuple(Offer(voice.code, voice.name) for voice in espeak_voices())
    try:
        check_decoded(corpus, listing)
    except FileError:
        return CorpusSurvey(corpus, choices, listing, offers, None, "choose the encoding first", is_undecoded=True)
    progress("Telling the language", 0, 1)
    detected = detect_language(entries)
    guess = next((offer for offer in offers if offer.code == detected.code), None)
    if guess:
        advice = f"the guess is “{guess.name}”. Check the sample of its pronunciations"
    else:
        advice = f"choose a language: {why_undetected(entries)}"
    if not is_installed() and HOW_TO_INSTALL not in advice:
        advice += f". For a hundred more languages you need espeak-ng; {HOW_TO_INSTALL}"
    return CorpusSurvey(corpus, choices, listing, offers, guess, advice)


def survey_for_text(project: Project, progress: Progress = silent) -> CorpusSurvey:
    """Returns the ways in which a project that speaks only phones can come to read text."""
    listing = scan_corpus(project.corpus, progress, project.choices)
    offers = tuple(Offer(each.code, each.name) for each in (FROM_LABELS, _DICTIONARY))
    if any(entry.text and entry.phones for entry in listing.entries):
        guess, advice = offers[0], "the corpus has both text and labels, so pronunciations can be learned from them"
    else:
        guess, advice = offers[1], "the corpus has no text to learn from, so a dictionary in its phones is needed"
    return CorpusSurvey(project.corpus, project.choices, listing, offers, guess, advice)


def sample_pronunciations(
    survey: CorpusSurvey, choice: LanguageChoice, progress: Progress = silent
) -> list[tuple[str, str]]:
    """Returns frequent words of a corpus with the pronunciations that a choice gives them, short words last.

    Raises `WorkbenchError` if no project could be made with this choice.
    """
    entries = survey.listing.entries
    with reading_in(survey.choices.encoding):
        language = with_corpus_dictionary(choice.language(), False, entries, survey.corpus, progress)
    language = language.learned_from([entry.spoken or entry.text for entry in entries])
    phoneset = first_phoneset(language, entries, survey.corpus)
    if not language.reads_text:
        return []
    counts: Counter[str] = Counter()
    typed: dict[str, str] = {}
    for entry in counted(entries[:: len(entries) // _SAMPLE_TRANSCRIPTS + 1], "Pronouncing a sample", progress):
        for word in language.read_transcript(entry.text, entry.spoken, phoneset, {}):
            counts[word.text] += 1
            typed.setdefault(word.text, as_typed(word.pronunciations[0], language, phoneset))
    ranked = sorted(counts, key=lambda word: (len(word) < _SHORTEST_WORD, -counts[word]))
    return [(word, typed[word]) for word in ranked[:_SAMPLE_WORDS]]
