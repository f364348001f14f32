"""Serves voices and listening tests over HTTP. Call `require_extra` before importing the package's modules."""

from importlib.util import find_spec

from workbench.errors import WorkbenchError


def require_extra() -> None:
    """Raises an error that says how to install the web framework, if it is missing."""
    if not all(find_spec(name) for name in ("starlette", "uvicorn")):
        raise WorkbenchError('serving needs Starlette and uvicorn: pip install "voice-workbench[serve]"')
