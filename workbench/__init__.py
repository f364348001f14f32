"""Voice Workbench: unit-selection voices from one speaker's recordings."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from workbench.errors import WorkbenchError

if TYPE_CHECKING:
    from workbench.api import Speech, Voice, load_voice

__all__ = ["Speech", "Voice", "WorkbenchError", "load_voice"]
__version__ = "0.2.0"


def __getattr__(name: str) -> Any:
    """The engine is loaded on first use, so that the command starts quickly."""
    if name in __all__:
        return getattr(import_module("workbench.api"), name)
    raise AttributeError(f"module 'workbench' has no attribute {name!r}")
