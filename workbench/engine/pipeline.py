"""The synthesiser from end to end: text, phones with context, prosody, candidates, best path, waveform."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from workbench.engine.overrides import Overrides, sentence_key
from workbench.engine.overriding.apply_kept import Applied, with_kept
from workbench.engine.overriding.apply_markup import Marked, marked_words, with_delivery
from workbench.engine.overriding.apply_overrides import with_drawn_prosody, with_pins_and_bans
from workbench.engine.overriding.renumber_overrides import on_present_words
from workbench.engine.preparation import find_candidates, prepare_costs
from workbench.engine.preset import Preset
from workbench.engine.search.candidates import Pool
from workbench.engine.search.lattice import Lattice, search
from workbench.engine.targets.plan import MAX_PLAN_PHONES, Plan, measure, parse_phones, predict
from workbench.engine.units.table import LabelledSpeech
from workbench.engine.voice import Voice
from workbench.engine.waveform.render import render
from workbench.engine.waveform.synthesis import Synthesis
from workbench.errors import WorkbenchError
from workbench.formats.ssml_text import is_ssml
from workbench.progress import Progress, silent
from workbench.speech.phoneset import SILENCE
from workbench.speech.reading import Reading, Word
from workbench.speech.transcription import Transcription, transcribe
from workbench.text.languages.base import Language
from workbench.text.languages.labels_only import LABELS_ONLY
from workbench.text.preferred_variants import with_preferred_variant
from workbench.text.ssml.sentence import Sentence
from workbench.text.ssml.splitting import sentences_of


class NothingToSay(WorkbenchError):
    """The text holds no word that can be spoken."""

    def __init__(self, unspoken: Sequence[str], notices: Sequence[str] = ()) -> None:
        self.notice = " ".join(filter(None, (*notices, _unspoken_notice(unspoken))))
        super().__init__(f"there is nothing to say. {self.notice}" if self.notice else "there is nothing to say")


@dataclass(frozen=True)
class Request:
    """What to say: text, phone symbols, or a recording whose phones and prosody are to be copied."""

    text: str = ""
    is_phones: bool = False
    like: LabelledSpeech | None = None
    """The recording to copy, if there is one."""
    without: str = ""
    """The name of an utterance whose units may not be used."""
    overrides: Overrides | None = None
    """If given, these replace the overrides that the voice holds for this sentence."""
    sentence: Sentence | None = None
    """Where `text` stands in a longer input, and its markup. `split_request` sets it."""

    def overrides_in(self, voice: Voice) -> Overrides:
        """Returns the pins, bans, pronunciations and prosody that hold when `voice` speaks this request."""
        stored = None if self.like else voice.overrides.get(sentence_key(self.text))
        return self.overrides or (stored.within(voice.phoneset) if stored else Overrides())


@dataclass(frozen=True)
class Remainder:
    """What is left of the sentences that could not be spoken: their notices, and the marks that no speech follows."""

    notices: tuple[str, ...]
    marks: tuple[str, ...]


def speak(
    voice: Voice, request: Request, preset: Preset, progress: Progress = silent, pool: Pool | None = None
) -> Synthesis:
    """Speaks one sentence.

    No weight has a part in finding the candidates. So a caller that has changed only weights may pass the `pool` of an
    earlier result for the same request, and the first two stages are skipped.
    """
    if pool is None:
        plan = make_plan(voice, request, preset)
        pool = find_candidates(voice, plan, preset, progress)
    lattice = choose(pool, preset, progress)
    return render(lattice)


def narrate(
    voice: Voice, request: Request, preset: Preset, notify: Callable[[str], None], progress: Progress = silent
) -> Iterator[Synthesis]:
    """Speaks a text of any length a sentence at a time, in constant memory.

    `notify` is told of everything that was left out or replaced. Raises `NothingToSay` if no sentence can be spoken.
    """
    for spoken in speak_sentences(voice, request, preset, progress):
        for notice in spoken.notices:
            notify(notice)
        if isinstance(spoken, Synthesis):
            yield spoken
        elif spoken.marks:
            notify("The last marks have no time, because nothing near them can be spoken.")


def speak_sentences(
    voice: Voice, request: Request, preset: Preset, progress: Progress = silent
) -> Iterator[Synthesis | Remainder]:
    """Yields the speech of each sentence that can be spoken, and at the end whatever is left to tell of the others."""
    first: NothingToSay | None = None
    skipped: Sentence | None = None
    notices, has_spoken = [], False
    for each in split_request(request, voice.language):
        if skipped and each.sentence:
            each = replace(each, sentence=each.sentence.after(skipped))
        try:
            synthesis = speak(voice, each, preset, progress)
        except NothingToSay as error:
            first, skipped = first or error, each.sentence
            notices += [error.notice] if error.notice else []
            continue
        has_spoken, skipped = True, None
        yield synthesis
    if not has_spoken:
        raise first or NothingToSay(())
    marks = tuple(mark.name for mark in skipped.marks) if skipped else ()
    if notices or marks:
        yield Remainder(tuple(notices), marks)


def split_request(request: Request, language: Language) -> Iterator[Request]:
    """Returns a request for each sentence of plain text or SSML. Plain phones and a recording are one sentence."""
    if request.like is not None or request.sentence or (request.is_phones and not is_ssml(request.text)):
        return iter([request])
    sentences = sentences_of(request.text, LABELS_ONLY if request.is_phones else language)
    return (replace(request, text=sentence.text, sentence=sentence) for sentence in sentences)


def make_plan(voice: Voice, request: Request, preset: Preset) -> Plan:
    """Returns the phones to speak, with their prosody.

    This is the one stage that looks up overrides and kept renderings. The plan carries them to the later stages.
    """
    overrides = request.overrides_in(voice)
    if request.like is not None:
        return replace(measure(voice, request.like, request.without), overrides=overrides)
    sentence = request.sentence or Sentence(request.text)
    if request.is_phones or voice.language.is_phone_sentence(request.text, voice.phoneset):
        marked = Marked(Reading(()))
        transcription, applied = parse_phones(request.text, voice.phoneset), Applied(overrides)
    else:
        marked = marked_words(voice, sentence)
        if not marked.reading.words:
            raise NothingToSay(marked.reading.unspoken, (*sentence.notices, *marked.notices))
        transcription, applied = _transcribed(voice, request.text, marked, overrides, preset.prosody.phrase_breaks)
    plan = predict(voice, transcription, preset.prosody, request.without)
    notices = (*sentence.notices, *marked.notices, *filter(None, [_unspoken_notice(marked.reading.unspoken)]))
    notices += plan.notices
    notices += () if request.is_phones else voice.language.notices()
    plan = replace(plan, overrides=applied.overrides, kept=applied.occurrences, notices=(*notices, *applied.notices))
    return with_delivery(voice, with_drawn_prosody(replace(plan, sentence=sentence, places=marked.places)))


def choose(pool: Pool, preset: Preset, progress: Progress = silent) -> Lattice:
    """Searches the candidates for the cheapest path that respects the sentence's pins and bans."""
    prepare_costs(pool.voice, preset, progress)
    pool, allowed = with_pins_and_bans(pool)
    return search(pool, preset, allowed)


def _transcribed(
    voice: Voice, text: str, marked: Marked, overrides: Overrides, adds_breaks: bool
) -> tuple[Transcription, Applied]:
    """Returns the phones of a sentence's words, and what is kept of them. The markup's pronunciations come first."""
    reading = marked.reading
    overrides, lost = on_present_words(voice, text, overrides, reading.words)
    overrides = replace(overrides, pronunciations={**overrides.pronunciations, **marked.pronunciations})
    applied = with_kept(voice, reading.words, overrides)
    applied = replace(applied, notices=(*lost, *applied.notices))
    phrased = _with_breaks(voice, marked, applied) if adds_breaks else reading.words
    chosen = applied.overrides.pronunciations
    words = [
        replace(word, pronunciations=(chosen[at],))
        if at in chosen
        else with_preferred_variant(word, voice.preferred_variants)
        for at, word in enumerate(phrased)
    ]
    transcription = transcribe(words)
    if len(transcription.tokens) > MAX_PLAN_PHONES:
        raise WorkbenchError(f"one sentence may have at most {MAX_PLAN_PHONES:,} phones")
    return transcription, applied


def _with_breaks(voice: Voice, marked: Marked, applied: Applied) -> Sequence[Word]:
    """Returns the words with predicted phrase breaks, none of which parts words that were kept without a pause.

    It takes the front end's pronunciations, so that choosing another never moves a pause that is shaped or pinned.
    """
    joined = {
        at
        for occurrence in applied.occurrences
        for at, (before, _) in zip(occurrence.words[1:], occurrence.kept.neighbours[1:], strict=True)
        if before != SILENCE
    }
    return voice.models.phrasing.with_breaks(marked.reading.words, voice.language, joined | marked.joined)


def _unspoken_notice(unspoken: Sequence[str]) -> str:
    stretches = [f"“{stretch[:40]}”" for stretch in dict.fromkeys(unspoken)]
    more = f" and {len(stretches) - 20} more" if len(stretches) > 20 else ""
    return f"Cannot speak {', '.join(stretches[:20])}{more}." if stretches else ""
