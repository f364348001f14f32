"""`workbench tune`."""

from pathlib import Path

from workbench.cli.console import (
    Commands,
    OptionMistake,
    Options,
    add_command,
    add_encoding,
    add_project,
    progress_bars,
)
from workbench.cli.options.preset import add_setting_option, with_settings
from workbench.errors import WorkbenchError


def register(commands: Commands) -> None:
    parser = add_command(commands, "tune", tune)
    add_project(parser)
    parser.add_argument("--preset", metavar="NAME_OR_FILE", default="default", help="where to start (default: default)")
    parser.add_argument("--seconds", metavar="S", type=float, default=120, help="how long to search (default 120)")
    parser.add_argument(
        "--utterances", metavar="N", type=int, default=60, help="to fit on; as many are held out (default 60)"
    )
    parser.add_argument("--name", help="of the new preset in the project")
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="write the preset here instead")
    add_setting_option(parser)
    add_encoding(parser)


def tune(options: Options) -> None:
    """Fit a preset's weights to the corpus, and save them as a new preset.

    It looks for the weights that say utterances of the corpus most clearly and smoothly, each without its own
    recording. It reports the gain on other utterances, and says whether that is more than noise.
    """
    from workbench.engine.preset import find_preset, format_preset
    from workbench.formats.textfile import check_destination, write_text
    from workbench.project.edit.tuning_store import check_preset_name, free_preset_name, save_preset
    from workbench.project.project import Project
    from workbench.tuning.fitting import fit_weights

    if not (0 < options.seconds <= 86_400 and 2 <= options.utterances <= 500):
        raise OptionMistake("--seconds must be above 0 and at most 86400, and --utterances from 2 to 500")
    if options.output:
        check_destination(options.output)
    with progress_bars() as progress, Project(options.project, read_only=bool(options.output)) as project:
        if project.refusal and not options.output:
            raise WorkbenchError(f"{options.project}: {project.refusal}; write the preset to a file with -o")
        start = with_settings(find_preset(options.preset, project.presets), options)
        name = options.name or free_preset_name(project.history, f"{start.name}-fitted")
        check_preset_name(name)
        fit = fit_weights(project, start, options.seconds, options.utterances, progress)
        if options.output:
            write_text(options.output, format_preset(fit.preset))
        else:
            save_preset(project.history, fit.preset.named(name))
    print(fit.as_text())
    print(f"Wrote {options.output}" if options.output else f"Saved the preset {name}")
