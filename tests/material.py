"""Real recordings for tests. A test skips, with the reason, where they are missing."""

from pathlib import Path

import numpy as np
import pytest

SHARED = Path(__file__).parents[2] / "shared"
DEMO_AUDIO = Path("/usr/share/asterisk/sounds/en_US_f_Allison")


def shared(*parts):
    path = SHARED.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"needs {'/'.join(parts)} in a folder named shared beside the checkout")
    return path


def demo_speech(name="agent-alreadyon"):
    """One demo recording as float32 at 16 kHz."""
    from G722 import G722

    path = DEMO_AUDIO / f"{name}.g722"
    if not path.exists():
        pytest.skip("needs the Debian package asterisk-core-sounds-en-g722")
    return np.array(G722(16000, 64000).decode(path.read_bytes()), np.float32) / 32768
