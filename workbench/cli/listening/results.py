"""`workbench listening analyse` and `workbench listening results`."""

import json
from pathlib import Path

from workbench.cli.console import Commands, Options, add_command, add_project, progress_bars
from workbench.errors import FileError, WorkbenchError


def register(commands: Commands) -> None:
    of_file, of_test = add_command(commands, "analyse", analyse), add_command(commands, "results", results)
    of_file.add_argument("responses", metavar="RESPONSES.csv", type=Path)
    add_project(of_test)
    of_test.add_argument("test", metavar="TEST", help="the listening test's name")
    for parser in (of_file, of_test):
        parser.add_argument("--json", action="store_true", help="print JSON")
        parser.add_argument("--keep-all", action="store_true", help="count every listener, whatever screening finds")
    of_test.add_argument("--csv", metavar="FILE", type=Path, help="also write every rating to this file")
    of_test.add_argument("--replies", metavar="FILE", type=Path, help="write what listeners said of themselves, as CSV")
    of_test.add_argument("--fit-weights", metavar="NAME", help="fit weights to the answers, and save them as a preset")
    of_test.add_argument("--scale", help="the scale to fit weights to (default: overall, or else the first)")


def analyse(options: Options) -> None:
    """Analyse ratings from a CSV file: means, intervals, paired tests and a verdict.

    The columns are listener, sentence, system, score and optionally scale; or listener, sentence and one for each
    system. The export of any of the workbench's own tests is read too.
    """
    from workbench.formats.ratings import read_ratings
    from workbench.listening.analysis.results import Results
    from workbench.listening.analysis.summary import summarise

    ratings = read_ratings(options.responses)
    with progress_bars() as progress:
        found = Results(summarise(ratings, progress, options.keep_all))
    print(json.dumps(found.as_json(), indent=2, allow_nan=False) if options.json else found.as_text())


def results(options: Options) -> None:
    """Show the results of one of a project's listening tests."""
    from workbench.listening.analysis.results import results_of
    from workbench.listening.analysis.weights import fit_listener_weights
    from workbench.listening.store import ListeningStore
    from workbench.project.edit.tuning_store import save_preset
    from workbench.project.project import Project

    fits = options.fit_weights is not None
    if options.scale and not fits:
        raise WorkbenchError("--scale is only for --fit-weights")
    with progress_bars() as progress, Project(options.project, read_only=not fits) as project:
        store = ListeningStore(project)
        test = store.named(options.test)
        if options.replies and not test.design.questions:
            raise WorkbenchError(
                f"the test {options.test!r} asks no questions about the listener, so it has no replies"
            )
        found = results_of(test, store.listeners(test), store.answers(test), progress, options.keep_all)
        document, text = found.as_json(), found.as_text()
        if options.csv:
            found.write_csv(options.csv)
        if options.replies:
            found.replies.write_csv(options.replies)
        if fits:
            if project.refusal:
                raise FileError(options.project, project.refusal)
            fit = fit_listener_weights(test, found.summary, _scale(options.scale, found.summary.scales), progress)
            save_preset(project.history, fit.preset.named(options.fit_weights))
            document["weights"] = {
                "preset": options.fit_weights,
                "values": {key: fit.preset.get(key) for key in fit.keys},
                "agreement": fit.agreement,
                "present_agreement": fit.present_agreement,
            }
            text += f"\n\n{fit.findings()}\nSaved the preset {options.fit_weights}"
    print(json.dumps(document, indent=2, allow_nan=False) if options.json else text)


def _scale(wanted: str | None, scales: list[str]) -> str:
    if wanted and wanted not in scales:
        raise WorkbenchError(f"there are no answers on a scale {wanted!r}; there are on: {', '.join(scales) or 'none'}")
    return wanted or ("overall" if "overall" in scales or not scales else scales[0])
