"""Notes which of the corpus's labels and transcripts have changed since the project first read them.

A correction names the version of the file that it was made over. The first version has no name, so corrections
that name none, such as all those of format 1, belong to it.
"""

import zlib
from collections.abc import Mapping

from workbench.project.store.catalogue import Catalogue
from workbench.project.store.history import Kind

_SETTINGS = {Kind.LABELS: "label_versions", Kind.SCRIPT: "transcript_versions"}
"""Each holds, for every utterance whose file ever changed, the checksums of its first content and its present one."""


def changed_files(catalogue: Catalogue, *kinds: Kind) -> list[str]:
    """Returns the utterances for which what the corpus gives of these kinds, or of any, has ever changed."""
    return sorted({name for kind in kinds or _SETTINGS for name in catalogue.setting(_SETTINGS[kind], {})})


def file_version(catalogue: Catalogue, kind: Kind, name: str) -> str:
    """Returns the name of the present version of an utterance's labels or transcript. That of the first is empty."""
    first, present = catalogue.setting(_SETTINGS[kind], {}).get(name, ("", ""))
    return "" if present == first else str(present)


def note_changes(catalogue: Catalogue, kind: Kind, changes: Mapping[str, tuple[str, str]]) -> None:
    """Stores that the corpus gave these utterances the first text of each pair, and now gives the second."""
    versions = dict(catalogue.setting(_SETTINGS[kind], {}))
    for name, texts in changes.items():
        old, new = (f"{zlib.crc32(text.encode()):08x}" for text in texts)
        versions[name] = versions[name][0] if name in versions else old, new
    if versions:
        catalogue.set_settings(**{_SETTINGS[kind]: versions})
