"""What the earlier recordings of a project lead us to expect of a new take."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from workbench.align.matching.slip_limits import Example, SlipFinder
from workbench.align.training import Labelled
from workbench.dsp.condition.background import Background, measure_background
from workbench.errors import WorkbenchError
from workbench.progress import Progress, silent
from workbench.project.build.sampling import spread_sample
from workbench.project.recordings.utterance import Utterance
from workbench.project.takes.checking.drift import UsualDelivery, measure_delivery
from workbench.project.takes.checking.pace import PaceGauge, spoken_s
from workbench.speech.reading import Word

_MOST_FOR_NOISE = 12


@dataclass(frozen=True, eq=False)
class Reference:
    delivery: UsualDelivery
    background: Background | None
    slips: SlipFinder | None
    """It is None while there is too little speech to judge words by."""
    rate: int | None
    gauge: PaceGauge

    @staticmethod
    def of(first: Sequence[Utterance], labelled: Sequence[Utterance], progress: Progress = silent) -> "Reference":
        """Takes the usual sound and delivery from `first`, and learns the speaker's phones from `labelled`."""
        gauge, paces = PaceGauge.of(
            [_words(each) for each in first], [spoken_s(each.analysis.frames) for each in first]
        )
        deliveries = [
            measure_delivery(each.analysis.frames, each.analysis.level_db, pace)
            for each, pace in zip(first, paces, strict=True)
        ]
        heard = [
            astuple(measure_background(each.samples(), each.rate)) for each in spread_sample(first, _MOST_FOR_NOISE)
        ]
        background = Background(*np.median(heard, axis=0).tolist()) if heard else None
        examples = [
            Example(Labelled.of(each.analysis.frames, each.labels, each.rate, each.speaker.phoneset), _words(each))
            for each in labelled
            if each.has_speech
        ]
        slips = SlipFinder.of(examples, labelled[0].speaker.phoneset, progress) if examples else None
        return Reference(UsualDelivery.of(deliveries), background, slips, first[0].rate if first else None, gauge)


def _words(utterance: Utterance) -> Sequence[Word]:
    try:
        return utterance.words
    except WorkbenchError:
        return ()
