"""text → phones with context → prosody → targets → candidates → lattice → best path → waveform"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from workbench.engine.diphone_selection import one_instance
from workbench.engine.frame_pool import frame_pool
from workbench.engine.join_codes import prepare_codes
from workbench.engine.lattice import Lattice, search
from workbench.engine.plan import MAX_PLAN_PHONES, Plan, measure, parse_phones, predict
from workbench.engine.pool import Pool, half_phone_pool
from workbench.engine.preset import Preset
from workbench.engine.steered import constrained, shaped
from workbench.engine.steering import Steering, sentence_key
from workbench.engine.synthesis import Synthesis, render
from workbench.engine.units import LabelledSpeech
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.progress import Progress, silent
from workbench.speech.transcription import transcribe
from workbench.text.habits import as_usual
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
    steering: Steering | None = None
    """In place of what the voice holds for this sentence."""

    def steering_in(self, voice: Voice) -> Steering:
        stored = None if self.like else voice.steering.get(sentence_key(self.text))
        return self.steering or (stored.within(voice.phoneset) if stored else Steering())


def speak(voice: Voice, request: Request, preset: Preset, progress: Progress = silent) -> Synthesis:
    plan = make_plan(voice, request, preset)
    pool = find_candidates(voice, plan, request, preset, progress)
    lattice = choose(pool, request, preset, progress)
    return render(lattice)


def make_plan(voice: Voice, request: Request, preset: Preset) -> Plan:
    if request.like is not None:
        return measure(voice, request.like, request.without)
    steering = request.steering_in(voice)
    if request.is_phones:
        return shaped(
            predict(voice, parse_phones(request.text, voice.phoneset), preset.prosody, request.without), steering
        )
    reading = read_text(request.text, voice.language, voice.phoneset, voice.lexicon)
    if not reading.words:
        raise NothingToSay(reading.unspoken)
    own = steering.pronunciations
    transcription = transcribe(
        [
            replace(word, pronunciations=(own[at],)) if at in own else as_usual(word, voice.habits)
            for at, word in enumerate(reading.words)
        ]
    )
    if len(transcription.tokens) > MAX_PLAN_PHONES:
        raise WorkbenchError(f"one sentence may have at most {MAX_PLAN_PHONES:,} phones")
    notices = [_unspoken_notice(reading.unspoken)] if reading.unspoken else []
    plan = predict(voice, transcription, preset.prosody, request.without)
    return shaped(replace(plan, notices=(*notices, *plan.notices)), steering)


def find_candidates(voice: Voice, plan: Plan, request: Request, preset: Preset, progress: Progress = silent) -> Pool:
    without = voice.numbers.get(request.without, -1)
    if preset.units.scheme == "frames":
        pins = [pin for pin in request.steering_in(voice).pins if pin.is_frame and pin.utterance in voice.numbers]
        return frame_pool(
            voice, plan, preset.units, without, progress, [(voice.numbers[pin.utterance], pin.sample) for pin in pins]
        )
    if preset.units.one_instance:
        voice, without = one_instance(voice, without, progress), -1
    return half_phone_pool(voice, plan, preset.units, without)


def choose(pool: Pool, request: Request, preset: Preset, progress: Progress = silent) -> Lattice:
    if "codes" in preset.join:
        prepare_codes(pool.voice, progress)
    pool, allowed = constrained(pool, request.steering_in(pool.voice), pool.voice.numbers.get(request.without, -1))
    return search(pool, preset, allowed)


def _unspoken_notice(unspoken: Sequence[str]) -> str:
    stretches = [f"“{stretch[:40]}”" for stretch in dict.fromkeys(unspoken)]
    more = f" and {len(stretches) - 20} more" if len(stretches) > 20 else ""
    return f"Cannot speak {', '.join(stretches[:20])}{more}." if stretches else ""
