"""What counts as an answer to a trial, whether it is given in the window or comes back in a file."""

from collections.abc import Sequence

from workbench.errors import WorkbenchError
from workbench.listening.model import Design, Kind, Trial
from workbench.listening.wording import choices
from workbench.plurals import count_of

LONGEST_TYPED = 2000


def check_answer(design: Design, trial: Trial, values: Sequence[float], typed: str = "") -> None:
    """Refuse what the trial's screen could not have given."""
    count = {Kind.OPINION: len(design.scales), Kind.MUSHRA: len(trial.systems), Kind.TYPING: 0}.get(design.kind, 1)
    if len(values) != count:
        raise WorkbenchError(f"this trial takes {count_of(count, 'rating')}, not {len(values)}")
    allowed = range(101) if design.kind is Kind.MUSHRA else [value for value, _ in choices(design)]
    for value in values:
        if isinstance(value, bool) or value not in allowed:
            raise WorkbenchError(f"{str(value)[:20]!r} is not one of this trial's answers")
    if typed and design.kind is not Kind.TYPING:
        raise WorkbenchError("this trial takes no typed answer")
    if len(typed) > LONGEST_TYPED:
        raise WorkbenchError(f"a typed answer can have at most {LONGEST_TYPED} characters")
