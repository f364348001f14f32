"""The code that a listener is shown after the last trial, with which they claim their pay on a site like Prolific."""

import secrets

from workbench.errors import WorkbenchError

LONGEST_CODE = 100
STATIC_PAGE_WARNING = (
    "An exported page has to contain the completion code, so a listener who reads its scripts can find the code "
    "without taking the test. Pay for the returned file, or serve the test."
)
_UNMISTAKABLE = "ACDEFHJKMNPRTWXY3479"


def generated_code() -> str:
    """Returns eight random characters, none of which is easily taken for another."""
    return "".join(secrets.choice(_UNMISTAKABLE) for _ in range(8))


def check_code(code: str) -> None:
    if len(code) > LONGEST_CODE or not code.isprintable() or code != code.strip():
        raise WorkbenchError(f"a completion code has at most {LONGEST_CODE} characters, on one line")
