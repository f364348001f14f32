"""Where projects go when the user names no folder."""

import zlib
from pathlib import Path

from workbench.locations import user_data


def project_for(corpus: Path) -> Path:
    """The same folder for the same corpus, so that opening a corpus again finds the work done on it."""
    corpus = corpus.resolve()
    return user_data() / "projects" / f"{corpus.name}-{zlib.crc32(bytes(corpus)) & 0xFFFF:04x}"


def demo_project() -> Path:
    return user_data() / "projects" / "demo"
