"""What a voice has learned about its speaker."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.models.duration import DurationModel, fit_durations
from workbench.engine.models.intonation import IntonationModel, fit_intonation
from workbench.engine.models.phrasing import PhrasingModel, fit_phrasing
from workbench.engine.models.questions import fit_rise
from workbench.engine.models.regression import FactorModel, fit_factors
from workbench.engine.units.context import Context as C
from workbench.engine.units.context import is_spoken
from workbench.engine.units.features import CEPSTRA, FEATURE_COUNT, LOG_F0, SEMITONES_PER_LOG
from workbench.engine.units.table import LabelledSpeech, Units
from workbench.errors import WorkbenchError
from workbench.speech.phoneset import PhoneSet
from workbench.text.languages.base import Language

_SPECTRUM_FACTORS = (
    (C.PHONE,),
    (C.LEFT,),
    (C.RIGHT,),
    (C.PHONE, C.STRESS),
    (C.PHONE, C.LEFT_KIND),
    (C.PHONE, C.RIGHT_KIND),
    (C.PHONE, C.IN_SYLLABLE),
    (C.KIND, C.TO_PHRASE_END),
    (C.PHONE, C.FUNCTION_WORD),
    (C.PHONE, C.IN_WORD),
    (C.PHONE, C.LEFT),
    (C.PHONE, C.RIGHT),
)
_MOST_ADDED = 0.9 / SEMITONES_PER_LOG
"""The most that is added to the predicted range. Beyond it, too few units are recorded at the pitch that is asked."""
_LEAST_RANGE = 0.001
_STEADY_TO_LIVELY_SEMITONES = (1.8, 2.7)


@dataclass(frozen=True)
class Models:
    """The models that predict targets for a speaker, and statistics of the speaker's features."""

    duration: DurationModel
    intonation: IntonationModel
    spectrum: FactorModel
    """Predicts cepstra and energy at a phone's start, over its first half, at its centre and over its second half."""
    first_half_share: Floats
    """The mean share of a phone's duration that its first half takes, by phone number."""
    spread: Floats
    """The standard deviation of each feature at the centres of spoken phones."""
    slope_spread: Floats
    """The standard deviation of each feature's change per frame."""
    f0_hz: Floats
    """The speaker's low, median and high F0, which are the 1st, 50th and 99th percentiles."""
    f0_range: Floats
    """The standard deviation of log F0 within an utterance: first the speaker's own, then that of the predictions."""
    question_rise: Floats
    """How far log F0 lies above a statement's level, at five evenly spaced times in the tail of a question."""
    phrasing: PhrasingModel

    @cached_property
    def steadiness(self) -> float:
        """How closely speech may be drawn to the predictions: 1 for an even speaker, and 0 for a lively one.

        A lively speaker's pitch and spectra vary for reasons that the models do not see, so the predictions are far
        from anything that the speaker would say. Liveliness is judged by the range of F0 within an utterance.
        """
        return float(np.interp(self.f0_range[0] * SEMITONES_PER_LOG, _STEADY_TO_LIVELY_SEMITONES, (1, 0)))

    def log_f0(self, context: Ints, restore_range: float = 0.0) -> Floats:
        """Returns the predicted log F0 of one sentence, as (phones, 5).

        Regression predicts the mean of many contours, which is flatter than any one of them. With `restore_range` at 1,
        the contour is widened about its mean by as much as the model's predictions fall short on the corpus.
        """
        contour = self.intonation.predict(context)
        if not restore_range:
            return contour
        own, predicted = self.f0_range
        widening = np.clip(restore_range * (own - predicted), 0, min(_MOST_ADDED, predicted)) / predicted
        return np.asarray(contour + widening * (contour - contour[is_spoken(context)].mean()))

    @cached_property
    def cepstral_weights(self) -> Floats:
        """The factor for each cepstral coefficient in a spectral distance.

        Each coefficient is divided by the square root of its standard deviation, which is halfway to standardising it.
        The whole is scaled so that a typical frame lies at a distance of 1 from the mean.
        """
        spread = self.spread[CEPSTRA]
        return np.asarray(1 / np.sqrt(spread * spread.sum()), np.float32)

    def sound(self, context: Ints, contrast: float = 1.0) -> Floats:
        """Returns the predicted features of each phone in the layout of `phone_points`, with log F0 left at zero.

        `contrast` multiplies the distance of each spoken phone's cepstra from the speaker's mean.
        """
        sound = np.zeros((len(context), 5, FEATURE_COUNT), np.float32)
        sound[:, :4, :LOG_F0] = self.spectrum.predict(context).reshape(len(context), 4, LOG_F0)
        mean, spoken = (
            self.spectrum.mean.reshape(4, LOG_F0)[:, CEPSTRA].mean(axis=0),
            is_spoken(context)[:, None, None],
        )
        sound[:, :, CEPSTRA] += (contrast - 1) * spoken * (sound[:, :, CEPSTRA] - mean)
        sound[:-1, 4], sound[-1, 4] = sound[1:, 0], sound[-1, 3]
        return sound


def phone_points(units: Units) -> Floats:
    """Returns the features at each phone's start, first half, centre, second half and end.

    The shape is (phones, 5, FEATURE_COUNT). The values for the halves are means over those halves.
    """
    following = np.append(units.edge[2::2], units.edge[-1:], axis=0)
    return np.stack([units.edge[0::2], units.sound[0::2], units.edge[1::2], units.sound[1::2], following], axis=1)


def fit_models(
    units: Units, recordings: Sequence[LabelledSpeech], rate: int, language: Language, phoneset: PhoneSet
) -> Models:
    """Returns all the speaker's models, fitted to a table of units and to the recordings that it was cut from."""
    context, points = units.context[0::2], phone_points(units)
    spoken, real = is_spoken(context), context[:, C.USABLE] > 0
    if not spoken.any():
        raise WorkbenchError("no recording has any labelled speech")
    lengths = np.maximum(np.diff(units.start, append=0), 0).reshape(-1, 2) / rate
    durations_s = lengths.sum(axis=1)
    shares = (lengths[:, 0] + 1e-6) / (durations_s + 2e-6)
    counts = np.bincount(context[:, C.PHONE], minlength=len(phoneset))
    spectra = points[real, :4, :LOG_F0].reshape(-1, 4 * LOG_F0)
    voiced = phoneset.voiced[context[:, C.PHONE]]
    intonation = fit_intonation(context, points[:, :, LOG_F0], phoneset)
    f0_range = measure_f0_range(units, intonation, phoneset)
    return Models(
        duration=fit_durations(context, durations_s, phoneset),
        intonation=intonation,
        spectrum=fit_factors(context[real], spectra, _SPECTRUM_FACTORS, phoneset, shrinkage=4, rounds=4),
        first_half_share=(np.bincount(context[:, C.PHONE], shares, len(phoneset)) + 0.5) / (counts + 1),
        spread=np.maximum(points[spoken, 2].std(axis=0), 0.01),
        slope_spread=np.maximum(units.slope[np.repeat(spoken, 2)].std(axis=0), 0.001),
        f0_hz=np.exp(np.percentile(points[voiced if voiced.any() else spoken, 2, LOG_F0], [1, 50, 99])),
        f0_range=f0_range,
        question_rise=fit_rise(recordings, rate, language, phoneset, intonation, f0_range[0]),
        phrasing=fit_phrasing(recordings, rate, language),
    )


def measure_f0_range(units: Units, intonation: IntonationModel, phoneset: PhoneSet) -> Floats:
    """Returns `Models.f0_range`, from the F0 in the vowels of each utterance in a table of units."""
    context = units.context[0::2]
    recorded, predicted = units.sound[:, LOG_F0].reshape(-1, 2), intonation.predict(context)[:, 1::2]
    # Each recording ends with an empty pause that is not usable.
    utterance = np.cumsum((context[:, C.USABLE] == 0) & ~is_spoken(context))
    vowels = phoneset.nuclei[context[:, C.PHONE]]
    if not vowels.any():
        return np.full(2, _LEAST_RANGE)
    _, groups, counts = np.unique(np.repeat(utterance[vowels], 2), return_inverse=True, return_counts=True)
    ranges = []
    for log_f0 in (recorded[vowels].ravel(), predicted[vowels].ravel()):
        deviations = log_f0 - (np.bincount(groups, log_f0) / counts)[groups]
        spreads = np.sqrt(np.bincount(groups, deviations**2) / counts)
        ranges.append(np.median(spreads[groups]))
    return np.maximum(ranges, _LEAST_RANGE)
