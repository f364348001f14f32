"""Notes which of the corpus's label files have changed since the project first read them.

A correction names the version of the file that it was made over. The first version has no name, so corrections
that name none, such as all those of format 1, belong to it.
"""

import zlib
from collections.abc import Mapping, Sequence

from workbench.project.store.catalogue import Catalogue, Supplied
from workbench.speech.labels import Interval

_SETTING = "label_files"
"""For each utterance whose file ever changed, the checksums of its first labels and of its present ones."""


def changed_label_files(catalogue: Catalogue) -> list[str]:
    """Returns the names of the utterances whose label file has ever changed."""
    return sorted(catalogue.setting(_SETTING, {}))


def label_file_version(catalogue: Catalogue, name: str) -> str:
    """Returns the name of the present version of an utterance's label file, which is empty for the first."""
    first, present = catalogue.setting(_SETTING, {}).get(name, ("", ""))
    return "" if present == first else str(present)


def note_label_files(
    catalogue: Catalogue, changes: Mapping[str, tuple[Sequence[Interval], Sequence[Interval]]]
) -> None:
    """Stores that these utterances' files had the first labels of each pair, and now have the second."""
    versions = dict(catalogue.setting(_SETTING, {}))
    for name, (old, new) in changes.items():
        versions[name] = versions[name][0] if name in versions else _checksum(old), _checksum(new)
    if versions:
        catalogue.set_settings(**{_SETTING: versions})


def _checksum(phones: Sequence[Interval]) -> str:
    return f"{zlib.crc32(Supplied(phones=tuple(phones)).to_text().encode()):08x}"
