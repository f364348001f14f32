"""`workbench listening`, and its commands that make and list tests."""

import secrets
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli.console import Commands, Options, add_command, add_encoding, add_project, progress_bars, warn
from workbench.cli.listening import delete, remote, results
from workbench.errors import WorkbenchError
from workbench.progress import Progress

if TYPE_CHECKING:
    from workbench.listening.model import Question, System
    from workbench.project.project import Project

_KINDS = ("mos", "ab", "cmos", "abx", "mushra", "typing")
_ONLY_FOR = {"--scale": "mos", "--points": "mos", "--allow-no-preference": "ab", "--reference": "mushra"}
_LARGEST_COUNT = 2000
_OWN_QUESTIONS = {
    "text": ("QUESTION", "ask your own question, for a reply in free text"),
    "number": ("QUESTION", "ask your own question, for a number"),
    "choice": ("QUESTION|A|B", "ask your own question, with two or more choices after it"),
}


def register(commands: Commands) -> None:
    summary = "Make listening tests, send them out, and analyse their answers."
    group = commands.add_parser("listening", help=summary, description=summary)
    own = group.add_subparsers(title="commands", metavar="COMMAND", required=True)
    _register_new(own)
    add_project(add_command(own, "list", list_tests))
    remote.register(own)
    results.register(own)
    delete.register(own)


def _register_new(commands: Commands) -> None:
    parser = add_command(commands, "new", new)
    add_project(parser)
    parser.add_argument("name", metavar="TEST", help="the new test's name")
    parser.add_argument("--kind", choices=_KINDS, default="ab", help="default ab")
    systems = "a preset's name or file, `natural`, or a folder of audio; give one for each system"
    parser.add_argument("--system", metavar="[NAME=]SOURCE", action="append", required=True, help=systems)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--sentences", metavar="FILE", type=Path, help="one on a line; by default the project's own")
    source.add_argument("--from-corpus", metavar="N", type=int, help="draw this many sentences from the corpus")
    parser.add_argument("--pick", metavar="N", type=int, help="keep those where two presets' costs differ most")
    parser.add_argument("--scale", action="append", help="of an opinion test, such as prosody; may be repeated")
    parser.add_argument("--points", type=int, choices=(5, 7), help="of an opinion scale (default 5)")
    parser.add_argument("--allow-no-preference", action="store_true", help="offer a third answer in an A/B test")
    parser.add_argument("--reference", metavar="NAME", help="of MUSHRA; by default natural, or else the first system")
    parser.add_argument("--practice", metavar="N", type=int, default=2, help="trials that are not scored (default 2)")
    parser.add_argument("--instructions", metavar="FILE", type=Path, help="in place of the usual ones")
    parser.add_argument(
        "--listeners",
        metavar="N",
        type=int,
        default=10,
        help="how many you expect, to say what they can detect (default 10)",
    )
    parser.add_argument("--seed", type=int, help="of the orders of trials; random by default")
    add_encoding(parser)
    about = parser.add_argument_group("questions about the listener, which are asked in the order given")
    usual = "ask a usual question: age, language, headphones, hearing or experience"
    about.add_argument("--ask", metavar="NAME", action="append", type=_tagged("usual"), help=usual)
    for kind, (metavar, meaning) in _OWN_QUESTIONS.items():
        about.add_argument(
            f"--ask-{kind}", metavar=metavar, dest="ask", action="append", type=_tagged(kind), help=meaning
        )
    code = parser.add_mutually_exclusive_group()
    code.add_argument("--completion-code", metavar="CODE", default="", help="show this code after the last trial")
    code.add_argument("--generate-code", action="store_true", help="make up a completion code")


def _tagged(kind: str) -> Callable[[str], tuple[str, str]]:
    return lambda given: (kind, given)


def new(options: Options) -> None:
    """Design a listening test, and freeze its stimuli in the project."""
    from workbench.formats.textfile import read_text
    from workbench.listening.completion import generated_code
    from workbench.listening.design.forecast import forecast, measured_durations_s
    from workbench.listening.design.validation import NATURAL
    from workbench.listening.model import Design, Kind
    from workbench.listening.stimuli.rendering import make_test
    from workbench.listening.store import ListeningStore
    from workbench.project.project import Project

    _check_options(options)
    questions = tuple(_question(*each) for each in options.ask or ())
    kind, seed = Kind(options.kind), secrets.randbelow(10**6) if options.seed is None else options.seed
    with progress_bars() as progress, Project(options.project) as project:
        ListeningStore(project).check_new(options.name)
        systems = [_system(project, given) for given in options.system]
        reference = (
            options.reference or next((each for each in systems if each.source is NATURAL.source), systems[0]).name
        )
        design = Design(
            options.name,
            kind,
            tuple(systems),
            tuple(_sentences(project, systems, options, seed, progress)),
            scales=tuple(options.scale or ["overall"]),
            points=options.points or Design.points,
            allows_no_preference=options.allow_no_preference,
            reference=reference if kind is Kind.MUSHRA else "",
            practice_trials=options.practice,
            instructions=read_text(options.instructions) if options.instructions else "",
            seed=seed,
            expected_listeners=options.listeners,
            questions=questions,
            completion_code=generated_code() if options.generate_code else options.completion_code.strip(),
        )
        made = make_test(project, design, progress)
    for notice in made.notices:
        warn(notice)
    print(f"Made the test {design.name}, with {len(made.test.stimuli)} stimuli at {made.test.rate} Hz.")
    print(forecast(made.test.design, measured_durations_s(made.test), options.listeners))
    if design.completion_code:
        print(f"The completion code is {design.completion_code}")


def list_tests(options: Options) -> None:
    """List a project's listening tests."""
    from workbench.listening.design.ordering import trials_for
    from workbench.listening.store import ListeningStore
    from workbench.listening.wording import KIND_NAMES
    from workbench.plurals import count_of
    from workbench.project.project import Project

    with Project(options.project, read_only=True) as project:
        store = ListeningStore(project)
        tests = store.tests()
        for test in tests:
            design, counts = test.design, store.answer_counts(test).values()
            trials = len(trials_for(design, 0))
            print(
                f"{design.name}: {KIND_NAMES[design.kind]} of {', '.join(system.name for system in design.systems)}; "
                f"{count_of(len(design.sentences), 'sentence')}; "
                f"{sum(count >= trials for count in counts)} of {len(counts)} listeners finished"
                + (f"; completion code {design.completion_code}" if design.completion_code else "")
            )
    if not tests:
        print("The project has no listening tests; `workbench listening new` makes one.")


def _check_options(options: Options) -> None:
    for flag, kind in _ONLY_FOR.items():
        if getattr(options, flag[2:].replace("-", "_")) and options.kind != kind:
            raise WorkbenchError(f"{flag} is only for --kind {kind}")
    counts = (options.from_corpus, options.pick, options.listeners)
    if not all(count is None or 0 < count <= _LARGEST_COUNT for count in counts):
        raise WorkbenchError(f"--from-corpus, --pick and --listeners take a number from 1 to {_LARGEST_COUNT}")


def _question(kind: str, given: str) -> "Question":
    from workbench.listening.model import ReplyKind
    from workbench.listening.questions import USUAL_QUESTIONS, own_question

    if kind == ReplyKind.CHOICE:
        text, _, choices = given.partition("|")
        return own_question(text, ReplyKind.CHOICE, choices)
    if kind != "usual":
        return own_question(given, ReplyKind(kind))
    if given.lower() not in USUAL_QUESTIONS:
        raise WorkbenchError(f"--ask takes one of {', '.join(USUAL_QUESTIONS)}; --ask-text asks a question of your own")
    return USUAL_QUESTIONS[given.lower()]


def _system(project: "Project", given: str) -> "System":
    from dataclasses import replace

    from workbench.engine.preset import builtin_names, find_preset
    from workbench.listening.design.validation import NATURAL, preset_system
    from workbench.listening.model import Source, System

    presets = project.presets
    name, _, source = ("", "", given) if "=" not in given or Path(given).exists() else given.partition("=")
    if source == NATURAL.name:
        system = NATURAL
    elif source and source not in (*presets, *builtin_names()) and Path(source).is_dir():
        system = System(Path(source).resolve().name, Source.FOLDER, str(Path(source).resolve()))
    else:
        system = preset_system(find_preset(source, presets))
    return replace(system, name=name or system.name)


def _sentences(
    project: "Project", systems: "list[System]", options: Options, seed: int, progress: Progress
) -> list[str]:
    from workbench.formats.sentences import read_sentences
    from workbench.listening.design.recorded import RecordedSentences
    from workbench.listening.stimuli.speaking import most_different, presets_to_compare
    from workbench.project.edit.tuning_store import kept_sentences

    if options.from_corpus:
        sentences = RecordedSentences(project, progress).draw(options.from_corpus, seed)
    else:
        sentences = read_sentences(options.sentences) if options.sentences else kept_sentences(project.history)
    if not sentences:
        raise WorkbenchError("the project has no test sentences; give --sentences or --from-corpus")
    if not options.pick:
        return sentences
    presets = presets_to_compare(systems)
    return most_different(RecordedSentences(project, progress), sentences, presets, options.pick, progress)
