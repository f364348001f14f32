"""Labels in double quotes with backslashes, as HTK and the Edinburgh Speech Tools write them."""

import re
from contextlib import suppress

QUOTED = r'"(?:[^"\\]|\\.)*+"'
_QUOTED = re.compile(QUOTED)
OCTAL_BYTES = re.compile(r"(?:\\[23][0-7][0-7])+")


def one_line(label: str) -> str:
    return " ".join(label.split())


def quote(label: str) -> str:
    return '"' + label.replace("\\", "\\\\").replace('"', '\\"') + '"'


def unquote(field: str) -> str:
    if _QUOTED.fullmatch(field):
        return re.sub(rf"{OCTAL_BYTES.pattern}|\\(.)", lambda found: found[1] or from_octal(found), field[1:-1])
    return OCTAL_BYTES.sub(from_octal, field)


def from_octal(found: re.Match[str]) -> str:
    """HTK writes each byte of a letter outside ASCII as an octal escape."""
    with suppress(UnicodeDecodeError):
        return bytes(int(code, 8) for code in found[0].split("\\")[1:]).decode()
    return found[0]
