"""The synthesiser from end to end: text, phones with context, prosody, candidates, best path, waveform."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from workbench.engine.apply_kept import Applied, with_kept
from workbench.engine.apply_overrides import with_drawn_prosody, with_pins_and_bans
from workbench.engine.overrides import Overrides, sentence_key
from workbench.engine.preparation import find_candidates, prepare_costs
from workbench.engine.preset import Preset
from workbench.engine.renumber_overrides import on_present_words
from workbench.engine.search.candidates import Pool
from workbench.engine.search.lattice import Lattice, search
from workbench.engine.targets.plan import MAX_PLAN_PHONES, Plan, measure, parse_phones, predict
from workbench.engine.units.table import LabelledSpeech
from workbench.engine.voice import Voice
from workbench.engine.waveform.render import render
from workbench.engine.waveform.synthesis import Synthesis
from workbench.errors import WorkbenchError
from workbench.progress import Progress, silent
from workbench.speech.phoneset import SILENCE
from workbench.speech.reading import Word
from workbench.speech.transcription import Transcription, transcribe
from workbench.text.preferred_variants import with_preferred_variant


class NothingToSay(WorkbenchError):
    """The text holds no word that can be spoken."""

    def __init__(self, unspoken: Sequence[str]) -> None:
        self.notice = _unspoken_notice(unspoken)
        super().__init__(f"there is nothing to say. {self.notice}" if unspoken else "there is nothing to say")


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

    def overrides_in(self, voice: Voice) -> Overrides:
        """Returns the pins, bans, pronunciations and prosody that hold when `voice` speaks this request."""
        stored = None if self.like else voice.overrides.get(sentence_key(self.text))
        return self.overrides or (stored.within(voice.phoneset) if stored else Overrides())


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
    if request.like is not None or request.is_phones:
        texts = iter([request.text])
    else:
        texts = voice.language.split_sentences(request.text)
    unspoken: list[NothingToSay] = []
    has_spoken = False
    for text in texts:
        try:
            synthesis = speak(voice, replace(request, text=text), preset, progress)
        except NothingToSay as error:
            unspoken.append(error)
            continue
        has_spoken = True
        for notice in synthesis.notices:
            notify(notice)
        yield synthesis
    if not has_spoken:
        raise unspoken[0] if unspoken else NothingToSay(())
    for sentence in unspoken:
        if sentence.notice:
            notify(sentence.notice)


def make_plan(voice: Voice, request: Request, preset: Preset) -> Plan:
    """Returns the phones to speak, with their prosody.

    This is the one stage that looks up overrides and kept renderings. The plan carries them to the later stages.
    """
    overrides = request.overrides_in(voice)
    if request.like is not None:
        return replace(measure(voice, request.like, request.without), overrides=overrides)
    if request.is_phones or voice.language.is_phone_sentence(request.text, voice.phoneset):
        transcription, notice, applied = parse_phones(request.text, voice.phoneset), "", Applied(overrides)
    else:
        transcription, notice, applied = _read(voice, request.text, overrides, preset.prosody.phrase_breaks)
    plan = predict(voice, transcription, preset.prosody, request.without)
    notices = (notice, *plan.notices) if notice else plan.notices
    notices += () if request.is_phones else voice.language.notices()
    plan = replace(plan, overrides=applied.overrides, kept=applied.occurrences, notices=(*notices, *applied.notices))
    return with_drawn_prosody(plan)


def choose(pool: Pool, preset: Preset, progress: Progress = silent) -> Lattice:
    """Searches the candidates for the cheapest path that respects the sentence's pins and bans."""
    prepare_costs(pool.voice, preset, progress)
    pool, allowed = with_pins_and_bans(pool)
    return search(pool, preset, allowed)


def _read(voice: Voice, text: str, overrides: Overrides, adds_breaks: bool) -> tuple[Transcription, str, Applied]:
    """Returns the phones of a text, a notice about any part that cannot be spoken, and what is kept of its words."""
    reading = voice.language.read_text(text, voice.phoneset, voice.lexicon)
    if not reading.words:
        raise NothingToSay(reading.unspoken)
    overrides, lost = on_present_words(voice, text, overrides, reading.words)
    applied = with_kept(voice, reading.words, overrides)
    applied = replace(applied, notices=(*lost, *applied.notices))
    phrased = _with_breaks(voice, reading.words, applied) if adds_breaks else reading.words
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
    return transcription, _unspoken_notice(reading.unspoken), applied


def _with_breaks(voice: Voice, words: Sequence[Word], applied: Applied) -> Sequence[Word]:
    """Returns the words with predicted phrase breaks, none of which parts words that were kept without a pause.

    It takes the front end's pronunciations, so that choosing another never moves a pause that is shaped or pinned.
    """
    joined = {
        at
        for occurrence in applied.occurrences
        for at, (before, _) in zip(occurrence.words[1:], occurrence.kept.neighbours[1:], strict=True)
        if before != SILENCE
    }
    return voice.models.phrasing.with_breaks(words, voice.language, joined)


def _unspoken_notice(unspoken: Sequence[str]) -> str:
    stretches = [f"“{stretch[:40]}”" for stretch in dict.fromkeys(unspoken)]
    more = f" and {len(stretches) - 20} more" if len(stretches) > 20 else ""
    return f"Cannot speak {', '.join(stretches[:20])}{more}." if stretches else ""
