"""Makes the plan of a sentence: the phones to speak, and the prosody and spectra that they should have."""

from dataclasses import dataclass, field, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.engine.kept import Occurrence
from workbench.engine.models.questions import as_statement, rising_tails
from workbench.engine.models.speaker import phone_points
from workbench.engine.overrides import Overrides
from workbench.engine.settings import ProsodySettings
from workbench.engine.targets.questions import with_rises
from workbench.engine.units.context import Context, describe
from workbench.engine.units.features import LOG_F0
from workbench.engine.units.table import LabelledSpeech, cut_units
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.speech.phoneset import SILENCE, PhoneSet
from workbench.speech.reading import Break, split_tone
from workbench.speech.transcription import PAUSE, UNKNOWN_STRESS, Transcription, without_words
from workbench.text.ssml.sentence import Sentence
from workbench.text.word_places import Place

MAX_PLAN_PHONES = 30_000


@dataclass(frozen=True, eq=False)
class Delivery:
    """The factors by which markup changes each phone once its units are chosen and joined."""

    speed: Floats
    pitch: Floats
    pitch_range: Floats
    gain: Floats

    @property
    def needs_psola(self) -> bool:
        return any((factors != 1).any() for factors in (self.speed, self.pitch, self.pitch_range))


@dataclass(frozen=True, eq=False)
class Plan:
    """The phones of one sentence and how each should sound. It does not depend on the unit scheme."""

    transcription: Transcription
    context: Ints
    """The context row of each phone, as (phones, CONTEXT_WIDTH)."""
    durations_s: Floats
    """The durations of the two halves of each phone, as (phones, 2)."""
    sound: Floats
    """The features at each phone's start, first half, centre, second half and end, as (phones, 5, FEATURE_COUNT)."""
    imposed: Bools
    """Whether the user has set each phone's prosody. Such a phone is given that prosody whatever the preset says."""
    frames: Floats | None = None
    """In copy synthesis, the features of each frame of the recording that is copied."""
    notices: tuple[str, ...] = ()
    without: str = ""
    """The name of an utterance whose units may not be used."""
    overrides: Overrides = field(default_factory=Overrides)
    """What a person has set for this sentence."""
    forced_f0: Floats | None = None
    """At the same five points of each phone as `sound`, the share of the way to the target F0 that the speech must be
    moved whatever the preset's smoothing. It is None if no part of the contour is forced."""
    kept: tuple[Occurrence, ...] = ()
    """Where the voice's kept renderings apply. Their pronunciations and prosody are already among `overrides`."""
    sentence: Sentence | None = None
    """The text that is spoken, with its markup. A copied recording has none."""
    places: tuple[Place, ...] = ()
    """Where each word stands in that text, if the markup has needed to know."""
    delivery: Delivery | None = None

    @property
    def bounds_s(self) -> Floats:
        """The planned time at which each phone begins, followed by the end of the last."""
        return np.append(0, np.cumsum(self.durations_s.sum(axis=1)))


def parse_phones(text: str, phoneset: PhoneSet) -> Transcription:
    """Returns the transcription of phone symbols that are separated by spaces. Vowels may carry stress and tone.

    A pause is added at each end that lacks one, and pauses in a row become one.
    """
    phones, stresses, tones = [SILENCE], [UNKNOWN_STRESS], [0]
    for typed in text.split(maxsplit=MAX_PLAN_PHONES):
        symbol, tone = (typed, 0) if typed in phoneset else split_tone(typed)
        phone = phoneset.resolve(symbol)
        if len(phones) > MAX_PLAN_PHONES:
            raise WorkbenchError(f"a line may hold at most {MAX_PLAN_PHONES:,} phones")
        if phone is None:
            raise WorkbenchError(f"{symbol[:40]!r} is not a phone of this voice, which has: {' '.join(phoneset.names)}")
        if phone != SILENCE or phones[-1] != SILENCE:
            phones.append(phone)
            tones.append(tone)
            stresses.append(int(symbol[-1]) if symbol[-1] in "012" and symbol not in phoneset else UNKNOWN_STRESS)
    if len(phones) == 1:
        raise WorkbenchError("there are no phones to speak")
    if phones[-1] != SILENCE:
        phones.append(SILENCE)
        stresses.append(UNKNOWN_STRESS)
        tones.append(0)
    return without_words(phones, phoneset, stresses, tones)


def predict(voice: Voice, transcription: Transcription, settings: ProsodySettings, without: str = "") -> Plan:
    """Returns a plan in which the phones have the prosody and spectra that the speaker's models predict."""
    transcription, substitutions = _backed_off(voice, transcription, without)
    context = describe(transcription, voice.phoneset)
    if settings.question_rise:
        context = as_statement(context)
    models = voice.models
    share = models.first_half_share[context[:, Context.PHONE]]
    durations_s = models.duration.predict(context, settings.two_stage)[:, None] * np.column_stack([share, 1 - share])
    sound = models.sound(context, settings.contrast)
    log_f0, forced = models.log_f0(context, settings.restore_range), None
    if settings.question_rise:
        tails = list(rising_tails(transcription, context, voice.language, voice.phoneset))
        log_f0, forced = with_rises(voice, tails, context, durations_s.sum(axis=1), log_f0)
        # The models were asked about a statement, but the search should favour the ends of recorded questions.
        for tail in tails:
            context[tail.start : tail.pause + 1, Context.ENDING] = Break.QUESTION
    sound[:, :, LOG_F0] = log_f0
    imposed = np.zeros(len(context), bool)
    return Plan(
        transcription, context, durations_s, sound, imposed, notices=substitutions, without=without, forced_f0=forced
    )


def measure(voice: Voice, speech: LabelledSpeech, without: str = "") -> Plan:
    """Returns a plan for copy synthesis, with the phones, prosody and spectra of a recording.

    The recording must be at the voice's sample rate.
    """
    transcription, substitutions = _backed_off(voice, speech.transcription, without)
    units = cut_units(replace(speech, transcription=transcription), voice.rate, voice.phoneset)
    tokens = transcription.tokens
    tokens = (PAUSE,) * (tokens[0].phone != SILENCE) + tokens + (PAUSE,) * (tokens[-1].phone != SILENCE)
    return Plan(
        replace(transcription, tokens=tokens),
        units.context[0:-2:2],
        np.diff(units.start[:-1]).reshape(-1, 2) / voice.rate,
        phone_points(units)[:-1],
        np.zeros(len(tokens), bool),
        speech.frames,
        substitutions,
        without,
    )


def _backed_off(voice: Voice, transcription: Transcription, without: str) -> tuple[Transcription, tuple[str, ...]]:
    """Returns the transcription with each phone that the voice lacks replaced by the most similar one that it has.

    It also returns a notice for each replacement. Units in the utterance `without` do not count.
    """
    phoneset, counts = voice.phoneset, voice.index.phone_counts
    if without in voice.numbers:
        own = voice.units.context[voice.rows_of(voice.numbers[without])][:-2:2, Context.PHONE]
        counts = np.maximum(counts - np.bincount(own, minlength=len(counts)), 0)
    missing = sorted(phone for phone in set(transcription.phones) if not counts[phoneset.numbers[phone]])
    if not missing:
        return transcription, ()
    present = [name for number, name in enumerate(phoneset.names) if counts[number] and name != SILENCE]
    if not present or SILENCE in missing:
        raise WorkbenchError("the voice has no usable units: every recording or every pause is excluded")
    stand_ins = {phone: phoneset.nearest(phone, present) for phone in missing}
    tokens = tuple(token._replace(phone=stand_ins.get(token.phone, token.phone)) for token in transcription.tokens)
    notices = [f"The voice has no /{phone}/; /{stand_in}/ stands in." for phone, stand_in in stand_ins.items()]
    return replace(transcription, tokens=tokens), tuple(notices)
