"""text → phones with context → prosody → targets → candidates → lattice → best path → waveform"""

from collections.abc import Sequence
from dataclasses import dataclass

from workbench.engine.lattice import Lattice, search
from workbench.engine.plan import MAX_PLAN_PHONES, Plan, measure, parse_phones, predict
from workbench.engine.pool import Pool, half_phone_pool
from workbench.engine.preset import Preset
from workbench.engine.synthesis import Synthesis, render
from workbench.engine.units import LabelledSpeech
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.progress import Progress, silent
from workbench.speech.transcription import transcribe
from workbench.text.languages import read_text


class NothingToSay(WorkbenchError):
    """The text holds no word that can be spoken."""

    def __init__(self, unspoken: Sequence[str]) -> None:
        self.notice = _unspoken_notice(unspoken)
        super().__init__(f"there is nothing to say. {self.notice}" if unspoken else "there is nothing to say")


@dataclass(frozen=True)
class Request:
    """What to say: text, phone symbols, or a recording to imitate."""

    text: str = ""
    is_phones: bool = False
    like: LabelledSpeech | None = None
    without: str = ""
    """An utterance whose units may not be used."""


def speak(voice: Voice, request: Request, preset: Preset, progress: Progress = silent) -> Synthesis:
    plan = make_plan(voice, request, preset)
    pool = find_candidates(voice, plan, request, preset, progress)
    lattice = choose(pool, request, preset, progress)
    return render(lattice)


def make_plan(voice: Voice, request: Request, preset: Preset) -> Plan:
    if request.like is not None:
        return measure(voice, request.like)
    if request.is_phones:
        return predict(voice, parse_phones(request.text, voice.phoneset), preset.prosody)
    reading = read_text(request.text, voice.language, voice.phoneset, voice.lexicon)
    if not reading.words:
        raise NothingToSay(reading.unspoken)
    transcription = transcribe(reading.words)
    if len(transcription.tokens) > MAX_PLAN_PHONES:
        raise WorkbenchError(f"one sentence may have at most {MAX_PLAN_PHONES:,} phones")
    return predict(
        voice, transcription, preset.prosody, [_unspoken_notice(reading.unspoken)] if reading.unspoken else []
    )


def find_candidates(voice: Voice, plan: Plan, request: Request, preset: Preset, progress: Progress = silent) -> Pool:
    return half_phone_pool(voice, plan, preset.units, voice.numbers.get(request.without, -1))


def choose(pool: Pool, request: Request, preset: Preset, progress: Progress = silent) -> Lattice:
    return search(pool, preset)


def _unspoken_notice(unspoken: Sequence[str]) -> str:
    stretches = [f"“{stretch[:40]}”" for stretch in dict.fromkeys(unspoken)]
    more = f" and {len(stretches) - 20} more" if len(stretches) > 20 else ""
    return f"Cannot speak {', '.join(stretches[:20])}{more}." if stretches else ""
