"""Prints the platforms on which Voice Workbench installs without a compiler, and fails if a promised one does not.

It asks the package index which wheels exist, and installs nothing. The resolver is uv, because `pip download
--platform` judges environment markers by the machine that it runs on, and so cannot see the limits for Intel Macs.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.metadata import distributions
from pathlib import Path

from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

PYPROJECT = Path(__file__).parents[1] / "pyproject.toml"
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
OLDEST_MACOS = "14.0"
# It has no wheel, but is plain Python and needs no compiler.
FROM_SOURCE = "docopt"


@dataclass(frozen=True)
class Platform:
    name: str
    target: str
    """What uv calls it."""
    promised: tuple[str, ...]
    """The versions of Python that docs/installing.md names for it."""


PLATFORMS = (
    Platform("Linux x86-64", "x86_64-manylinux_2_34", PYTHONS),
    Platform("Linux arm64", "aarch64-manylinux_2_39", PYTHONS),
    Platform("macOS Apple silicon", "aarch64-apple-darwin", PYTHONS),
    Platform("macOS Intel", "x86_64-apple-darwin", PYTHONS[:3]),
    Platform("Windows x86-64", "x86_64-pc-windows-msvc", PYTHONS),
    Platform("Windows arm64", "aarch64-pc-windows-msvc", ()),
)


def resolve(platform: Platform, python: str) -> subprocess.CompletedProcess[str]:
    """Chooses wheels for the program and its extras. The output lists them, or the error says why not."""
    command = [sys.executable, "-m", "uv", "pip", "compile", str(PYPROJECT), "--extra", "all", "--quiet"]
    command += ["--python", sys.executable, "--no-python-downloads", "--prerelease", "disallow"]
    command += ["--python-platform", platform.target, "--python-version", python]
    command += ["--only-binary", ":all:", "--no-binary", FROM_SOURCE, "--no-header", "--no-annotate"]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, check=False)


def refusing(python: str, chosen: list[str]) -> list[str]:
    """Returns the chosen releases that say they do not run on this Python.

    Unlike pip, uv ignores an upper limit on Python, which Qt's wheels have. The limits are read from the releases
    installed here, so this sees only those.
    """
    limits = {
        f"{canonicalize_name(package.name)}=={package.version}": package.metadata.get("Requires-Python", "")
        for package in distributions()
    }
    return [release for release in chosen if python not in SpecifierSet(limits.get(release, ""))]


def main() -> int:
    cases = [(platform, python) for platform in PLATFORMS for python in PYTHONS]
    broken = 0
    with ThreadPoolExecutor(4) as pool:
        for (platform, python), result in zip(cases, pool.map(lambda case: resolve(*case), cases), strict=True):
            if why_not := result.stderr.split() if result.returncode else refusing(python, result.stdout.split()):
                broken += python in platform.promised
                outcome = f"no: {' '.join(why_not)[:200]}"
            else:
                outcome = "yes" if "haqumei==" in result.stdout else "yes, without Japanese"
            print(f"{platform.name:20} {python}  {outcome}", flush=True)
    print(f"Promised combinations that do not install: {broken}")
    return int(bool(broken))


if __name__ == "__main__":
    sys.exit(main())
