"""Gives each analysed utterance its automatic labels."""

from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.progress import Progress, counted
from workbench.project.catalogue import Automatic, Origin
from workbench.project.utterances import Utterances
from workbench.speech.segmentation import tile


def adopt_supplied_labels(utterances: Utterances, progress: Progress) -> None:
    catalogue = utterances.catalogue
    pending = [record for record in catalogue.records.values() if record.sample_count and not record.origin]
    records, automatic = [], {}
    for record in counted(pending, "Reading labels", progress):
        if phones := catalogue.annotation(record.name)[0].phones:
            try:
                automatic[record.name] = Automatic(*tile(phones, utterances.speaker.rate, record.sample_count))
                records.append(replace(record, origin=Origin.SUPPLIED, problem=""))
            except WorkbenchError as error:
                records.append(replace(record, problem=str(error)))
    catalogue.update(records, automatic=automatic)
