"""`workbench check`."""

import json
from pathlib import Path

from workbench.cli.console import Commands, Options, add_command, add_project, progress_bars

_SHOWN = 40


def register(commands: Commands) -> None:
    parser = add_command(commands, "check", check)
    add_project(parser)
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    parser.add_argument(
        "--top", metavar="N", type=int, help=f"how many to list; by default {_SHOWN}, or all with --json"
    )
    parser.add_argument("--sentences", metavar="LINES", type=Path, help="rank higher the units that these really use")
    parser.add_argument("--preset", metavar="NAME_OR_FILE", default="default", help="to speak those sentences with")


def check(options: Options) -> None:
    """List suspect labels, pitch marks and recordings, worst first."""
    from workbench.engine.preset import find_preset
    from workbench.formats.sentences import read_sentences
    from workbench.project.project import Project
    from workbench.project.reports.conflicts import conflicts_as_suspects
    from workbench.project.reports.review_queue import review_queue, usage_by

    with progress_bars() as progress, Project(options.project, read_only=True) as project:
        voice, usage = project.voice(progress), None
        if options.sentences:
            preset = find_preset(options.preset, project.presets)
            usage = usage_by(voice, read_sentences(options.sentences), preset, progress)
        queue = conflicts_as_suspects(project) + review_queue(project, usage, progress)
    count = max(options.top, 0) if options.top is not None else len(queue) if options.json else _SHOWN
    rows = [
        {
            "utterance": suspect.utterance,
            "start": suspect.start / voice.rate,
            "end": suspect.end / voice.rate,
            "reason": suspect.reason,
            "score": suspect.score,
            "topic": suspect.topic,
            "suggestion": suspect.suggestion.summary if suspect.suggestion else None,
        }
        for suspect in queue[:count]
    ]
    if options.json:
        print(json.dumps(rows, indent=1))
        return
    for row in rows:
        mend = f". {row['suggestion']}?" if row["suggestion"] else ""
        print(f"{row['score']:5.1f}  {row['utterance']}  {row['start']:.3f}-{row['end']:.3f} s  {row['reason']}{mend}")
    print(f"{len(rows):,} of {len(queue):,} suspects." if queue else "Nothing is suspect.")
