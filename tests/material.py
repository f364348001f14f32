"""Real recordings for tests. A test skips, with the reason, where they are missing."""

import os
from pathlib import Path

import pytest

from workbench.formats.sound.audio_file import read_audio

_BESIDE_CHECKOUT = Path(__file__).parents[2] / "shared"
DEMO_AUDIO = Path("/usr/share/asterisk/sounds/en_US_f_Allison")


def shared(*parts):
    """Returns a path in the folder of test data, whose layout docs/contributing.md gives."""
    path = Path(os.environ.get("WORKBENCH_TEST_DATA") or _BESIDE_CHECKOUT).expanduser().joinpath(*parts)
    if not path.exists():
        pytest.skip(f"needs {'/'.join(parts)} in the folder that WORKBENCH_TEST_DATA names")
    return path


def demo_speech(name="agent-alreadyon"):
    """One demo recording as float32 at 16 kHz."""
    path = DEMO_AUDIO / f"{name}.g722"
    if not path.exists():
        pytest.skip("needs the Debian package asterisk-core-sounds-en-g722")
    return read_audio(path).samples
