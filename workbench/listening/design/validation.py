"""The limits of a design, and whether one can be run."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from workbench.engine.preset import Preset, format_preset
from workbench.errors import WorkbenchError
from workbench.listening.completion import check_code
from workbench.listening.design.ordering import scored_sentences
from workbench.listening.model import Design, Kind, Source, System
from workbench.listening.questions import check_questions
from workbench.text.languages.base import Language

NATURAL = System("natural", Source.NATURAL)
SCALES = ("overall", "prosody", "voice quality")
MOST_SENTENCES, LONGEST_SENTENCE = 200, 300
MOST_SYSTEMS = 7
"""With its two anchors a MUSHRA screen then has nine versions, one for each digit key."""
MOST_TRIALS, MOST_PRACTICE, MOST_SCALES = 600, 10, 4
LONGEST_NAME, LONGEST_INSTRUCTIONS = 100, 4000


def preset_system(preset: Preset) -> System:
    return System(preset.name, Source.PRESET, format_preset(preset))


def check_design(design: Design, language: Language) -> None:
    """Raises an error unless a voice of this language can run the design, which has no anchors yet."""
    _check_names("the test", [design.name])
    _check_systems(design)
    _check_sentences(design)
    uses_voice = any(system.source is not Source.FOLDER for system in design.systems)
    if design.kind is Kind.TYPING and uses_voice and not language.reads_text:
        raise WorkbenchError("a typing test is scored against words, and this voice's sentences are phones")
    if not 1 <= len(design.scales) <= (MOST_SCALES if design.kind is Kind.OPINION else 1):
        raise WorkbenchError(f"an opinion test has 1 to {MOST_SCALES} scales, and any other test has one")
    _check_names("a scale", design.scales)
    if design.points not in (5, 7):
        raise WorkbenchError("an opinion scale has 5 or 7 points")
    if len(design.instructions) > LONGEST_INSTRUCTIONS:
        raise WorkbenchError(f"the instructions can have at most {LONGEST_INSTRUCTIONS:,} characters")
    check_questions(design.questions)
    check_code(design.completion_code)
    if (count := len(scored_sentences(design)) * _trials_per_sentence(design)) > MOST_TRIALS:
        raise WorkbenchError(f"that is {count:,} trials for each listener; the limit is {MOST_TRIALS}")


def with_anchors(design: Design, rate: int) -> Design:
    """MUSHRA's usual 3.5 and 7 kHz, or lower where the stimuli have too little above those for it to be heard."""
    if design.kind is not Kind.MUSHRA:
        return design
    cut_offs = (3500, 7000) if rate >= 22050 else (2000, 3500) if rate >= 11025 else (rate // 8, rate // 4)
    anchors = [System(f"anchor {hz / 1000:g} kHz", Source.ANCHOR, str(hz)) for hz in cut_offs]
    _check_names("a system", [system.name for system in (*design.systems, *anchors)])
    return replace(design, systems=(*design.systems, *anchors))


def _trials_per_sentence(design: Design) -> int:
    count = len(design.systems)
    return {Kind.OPINION: count, Kind.MUSHRA: 1, Kind.TYPING: 1}.get(design.kind, count * (count - 1) // 2)


def _check_names(owner: str, names: Sequence[str]) -> None:
    if not all(name.strip() and len(name) <= LONGEST_NAME and name.isprintable() for name in map(_spaced, names)):
        raise WorkbenchError(f"{owner} needs a name of 1 to {LONGEST_NAME} characters, on one line")
    if repeated := _repeated(names):
        raise WorkbenchError(f"{owner} named {repeated!r} is in the test twice")


def _spaced(name: str) -> str:
    return name.replace("\u3000", " ").replace("\xa0", " ")


def _check_systems(design: Design) -> None:
    names = [system.name for system in design.systems]
    fewest = 1 if design.kind in (Kind.OPINION, Kind.TYPING) else 2
    if not fewest <= len(names) <= MOST_SYSTEMS:
        raise WorkbenchError(f"this kind of test takes {fewest} to {MOST_SYSTEMS} systems, not {len(names)}")
    _check_names("a system", names)
    if design.kind is Kind.MUSHRA and design.reference not in names:
        raise WorkbenchError(f"MUSHRA needs one of its systems as the reference: {', '.join(names)}")


def _check_sentences(design: Design) -> None:
    sentences = design.sentences
    if not 1 <= len(sentences) <= MOST_SENTENCES:
        raise WorkbenchError(f"a test takes 1 to {MOST_SENTENCES} sentences, not {len(sentences):,}")
    for number, text in enumerate(sentences, 1):
        if not 0 < len(text) <= LONGEST_SENTENCE:
            raise WorkbenchError(f"sentence {number} has {len(text):,} characters; the limit is {LONGEST_SENTENCE}")
    if repeated := _repeated(sentences):
        raise WorkbenchError(f"the sentence “{repeated}” is in the test twice")
    if not 0 <= design.practice_trials <= MOST_PRACTICE:
        raise WorkbenchError(f"a test has 0 to {MOST_PRACTICE} practice trials")
    if design.kind is Kind.TYPING and not 1 <= design.practice_trials < len(sentences):
        raise WorkbenchError(
            "a typing test keeps its last sentences for practice and the volume check, "
            "so it needs a practice trial, and more sentences than those"
        )


def _repeated(items: Iterable[str]) -> str:
    return next((item for item, count in Counter(items).items() if count > 1), "")
