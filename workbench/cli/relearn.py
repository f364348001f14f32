"""`workbench relearn`."""

import argparse
import json
from dataclasses import asdict
from typing import TYPE_CHECKING

from workbench.cli.console import Commands, Options, add_command, add_project, progress_bars
from workbench.errors import FileError

if TYPE_CHECKING:
    from workbench.progress import Progress
    from workbench.project.project import Project

_SHOWN = 5
_Outcome = tuple[list[str], dict[str, object]]
"""The lines to print, and the same facts for `--json`."""


def register(commands: Commands) -> None:
    parser = add_command(commands, "relearn", relearn)
    add_project(parser)
    parser.add_argument(
        "--supplied",
        action=argparse.BooleanOptionalAction,
        help="also relabel utterances whose labels came with the corpus; the choice is remembered",
    )
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--dry-run", action="store_true", help="report the gain, and change nothing")
    instead.add_argument("--next", metavar="N", type=int, help="only list the N utterances that would teach most")
    instead.add_argument("--forget", action="store_true", help="drop what was relearned; corrections stay")
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")


def relearn(options: Options) -> None:
    """Learn from your corrections where boundaries belong, and relabel the rest.

    Corrected and approved utterances are never changed. The gain is measured on corrections that were held out, and no
    boundary moves unless there is one. In the window, Undo takes it all back.
    """
    from workbench.project.project import Project

    only_reads = options.dry_run or options.next is not None
    with progress_bars() as progress, Project(options.project, read_only=only_reads) as project:
        if project.refusal and not only_reads:
            raise FileError(project.folder, project.refusal)
        work = _forget if options.forget else _learn if options.next is None else _list
        lines, facts = work(project, options, progress)
    print(json.dumps(facts, indent=1) if options.json else "\n".join(lines))


def _learn(project: "Project", options: Options, progress: "Progress") -> _Outcome:
    from workbench.project.edit import relearning

    found = relearning.relearn(project, options.supplied, progress)
    is_changed = not options.dry_run and relearning.apply_relearning(project, found)
    names, lines = relearning.next_to_correct(project, _SHOWN, progress), found.summary()
    if found.supplied_left and found.trial and found.trial.is_gain:
        lines[-1] += " Add --supplied to relabel those too."
    if is_changed:
        lines.append("The prosody and spectrum models have taken in the corrections.")
    else:
        lines.append("Nothing was changed." if options.dry_run else "Nothing has changed since the last relearning.")
    if names:
        lines.append(f"These would teach it most: {', '.join(names)}")
    counts = {"taught": found.taught, "relabelled": found.relabelled, "supplied_left": found.supplied_left}
    return lines, {**counts, "held_out": found.trial and asdict(found.trial), "changed": is_changed, "next": names}


def _list(project: "Project", options: Options, progress: "Progress") -> _Outcome:
    from workbench.project.edit.relearning import next_to_correct

    names = next_to_correct(project, options.next, progress)
    lines = [f"{name}  {' '.join(project.utterance(name).script.text.split())}" for name in names]
    return lines or ["No utterance is left to correct."], {"next": names}


def _forget(project: "Project", options: Options, progress: "Progress") -> _Outcome:
    from workbench.project.edit.relearning import forget

    project.voice(progress)
    is_changed = forget(project)
    project.voice(progress)
    return ["What was relearned is forgotten." if is_changed else "Nothing had been relearned."], {
        "changed": is_changed
    }
