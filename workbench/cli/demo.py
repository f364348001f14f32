"""`workbench demo`."""

from pathlib import Path

from workbench.cli.console import Commands, Options, add_command, one_bar
from workbench.cli.head_start import DEMO, head_start
from workbench.cli.options.corpus import add_all_notes, print_report


def register(commands: Commands) -> None:
    parser = add_command(commands, "demo", demo)
    parser.add_argument("project", metavar="PROJECT", type=Path, help="the folder to make")
    add_all_notes(parser)


@head_start(*DEMO)
def demo(options: Options) -> None:
    """Make and build the demo project.

    Its corpus is in the Debian packages asterisk-core-sounds-en and asterisk-core-sounds-en-g722.
    """
    from workbench.project.demo import DEMO_CREDIT, DEMO_STAGES, create_demo
    from workbench.project.reports.import_report import import_report
    from workbench.workers import workers_allowed

    with workers_allowed(), one_bar(DEMO_STAGES) as progress, create_demo(options.project, progress) as project:
        project.build(progress)
        report = import_report(project)
    print_report(options, report, [DEMO_CREDIT])
