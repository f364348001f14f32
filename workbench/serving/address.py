"""Host names and addresses: which of them mean this computer, and how they are written in a link."""

import ipaddress
import socket
from urllib.parse import urlsplit

LOOPBACK = "127.0.0.1"


def as_address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    """Returns the numeric address that `host` spells, or None if it is a name."""
    try:
        return ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    """Says whether only this computer can reach `host`. No name is looked up, so only `localhost` counts."""
    address = as_address(host)
    return address.is_loopback if address else host.lower() == "localhost"


def name_in(authority: str) -> str:
    """Returns the host of `host`, `host:port` or a whole URL in lower case, or nothing if it is malformed."""
    try:
        parts = urlsplit(authority if "://" in authority else f"//{authority}")
    except ValueError:
        return ""
    return "" if "@" in parts.netloc else (parts.hostname or "").rstrip(".")


def own_names() -> set[str]:
    """Returns the names by which others on a local network usually know this computer."""
    name = socket.gethostname().lower()
    short = name.partition(".")[0]
    return {name, short, f"{short}.local"}


def url_of(host: str, port: int) -> str:
    """Returns the server's URL, with no slash at the end. "Every address" is written as the computer's name."""
    address = as_address(host)
    if address and address.is_unspecified:
        host = socket.gethostname().lower()
    elif address and address.version == 6:
        host = f"[{address}]"
    return f"http://{host}:{port}"
