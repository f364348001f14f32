"""What becomes of a job that does not finish."""

from collections.abc import Callable

from workbench.errors import Cancelled, WorkbenchError


def report(error: BaseException, show: Callable[[str], object]) -> None:
    """A refusal is shown, a cancellation needs no word, and anything else is a bug for the exception hook."""
    if isinstance(error, WorkbenchError):
        show(str(error))
    elif not isinstance(error, Cancelled):
        raise error
