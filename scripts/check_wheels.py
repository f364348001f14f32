"""Prints the platforms on which Voice Workbench installs without a compiler, and fails if a promised one does not.

It asks the package index which wheels exist, and installs nothing. The resolver is uv, because `pip download
--platform` judges environment markers by the machine that it runs on, and so cannot see the limits for Intel Macs.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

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
    """The versions of Python that the README names for it."""


PLATFORMS = (
    Platform("Linux x86-64", "x86_64-manylinux_2_28", PYTHONS),
    Platform("Linux arm64", "aarch64-manylinux_2_31", PYTHONS),
    Platform("macOS Apple silicon", "aarch64-apple-darwin", PYTHONS),
    Platform("macOS Intel", "x86_64-apple-darwin", PYTHONS[:3]),
    Platform("Windows x86-64", "x86_64-pc-windows-msvc", PYTHONS),
    Platform("Windows arm64", "aarch64-pc-windows-msvc", ()),
)


def resolve(platform: Platform, python: str) -> subprocess.CompletedProcess[str]:
    """Chooses wheels for the program and its Japanese extra. The output lists them, or the error says why not."""
    command = [sys.executable, "-m", "uv", "pip", "compile", str(PYPROJECT), "--extra", "ja", "--quiet"]
    command += ["--python", sys.executable, "--no-python-downloads", "--prerelease", "disallow"]
    command += ["--python-platform", platform.target, "--python-version", python]
    command += ["--only-binary", ":all:", "--no-binary", FROM_SOURCE, "--no-header", "--no-annotate"]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, check=False)


def main() -> int:
    cases = [(platform, python) for platform in PLATFORMS for python in PYTHONS]
    broken = 0
    with ThreadPoolExecutor(4) as pool:
        for (platform, python), result in zip(cases, pool.map(lambda case: resolve(*case), cases), strict=True):
            if result.returncode:
                broken += python in platform.promised
                outcome = f"no: {' '.join(result.stderr.split())[:200]}"
            else:
                outcome = "yes" if "haqumei==" in result.stdout else "yes, without Japanese"
            print(f"{platform.name:20} {python}  {outcome}", flush=True)
    print(f"Promised combinations that do not install: {broken}")
    return int(bool(broken))


if __name__ == "__main__":
    sys.exit(main())
