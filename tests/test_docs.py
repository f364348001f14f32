"""The manual stays in step with the code."""

import argparse
import re
import runpy
import tomllib
from pathlib import Path

import pytest

from workbench.cli.main import make_parser

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def anchors(page):
    """Returns the names that GitHub gives to the page's headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    broken = []
    for link in re.findall(r"\]\(([^)\s]+)", re.sub(r"`[^`\n]*`", "", prose(page))):
        if re.match(r"\w+:", link):
            continue
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_and_pictures_resolve(page):
    assert broken_links(page) == []


def test_a_missing_page_picture_or_heading_is_noticed(tmp_path):
    page = tmp_path / "a.md"
    page.write_text("# `One`: two\n[a](a.md#one-two) [b](b.md) ![c](c.png) [d](#three) [e](https://example.org)")
    assert broken_links(page) == ["b.md", "c.png", "#three"]


def test_the_settings_page_is_up_to_date():
    script = runpy.run_path(str(ROOT / "scripts" / "settings_page.py"))
    is_current = script["PAGE"].read_text(encoding="utf-8") == script["page"]()
    assert is_current, "docs/settings.md is stale. Run: python scripts/settings_page.py"


def test_every_dependency_has_a_row_on_the_licences_page():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [each for extra, group in project["optional-dependencies"].items() if extra != "dev" for each in group]
    needed = {re.match(r"[\w.-]+", each)[0].lower() for each in project["dependencies"] + extras} - {project["name"]}
    listed = set(re.findall(r"(?m)^\| `([\w.-]+)` \|", prose(ROOT / "docs" / "licences.md").lower()))
    assert not needed - listed, "add a row for each of these to docs/licences.md"


def unknown_words(command):
    """Returns the subcommand or the options in a line such as `say VOICE --phones` that the program lacks."""
    parser, words = make_parser(), command.split()
    while words and (branches := [each for each in parser._actions if isinstance(each, argparse._SubParsersAction)]):
        if (name := words.pop(0)) not in branches[0].choices:
            return [name]
        parser = branches[0].choices[name]
    return [option for option in re.findall(r"--[a-z][\w-]*", command) if option not in parser._option_string_actions]


def test_the_commands_and_options_that_the_manual_shows_exist():
    assert unknown_words("listening new P --kind ab --loud") == ["--loud"]
    assert unknown_words("sing P") == ["sing"]
    for page in PAGES:
        text = page.read_text(encoding="utf-8").replace("\\\n", "")
        for command in re.findall(r"(?m)(?:^|`)(?:workbench|scripts/run) ([a-z][^`#\n]*)", text):
            assert unknown_words(command) == [], f"{page.name}: {command}"


def test_the_source_files_that_the_architecture_names_exist():
    folders = ("workbench", "resources", "tests", "benchmarks", "docs")
    paths = [f"/{path.relative_to(ROOT).as_posix()}" for folder in folders for path in (ROOT / folder).rglob("*")]
    paths += [f"/{folder}" for folder in folders]
    named = re.findall(r"`([\w/]+(?:\.py|/))`", prose(ROOT / "docs" / "architecture.md"))
    assert named
    assert [name for name in named if not any(path.endswith(f"/{name.rstrip('/')}") for path in paths)] == []
