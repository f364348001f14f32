"""`workbench speechd`."""

from pathlib import Path

from workbench.cli.console import Commands, Options, add_command, progress_bars

_RESTART = "Speech Dispatcher sees the change when it next starts, such as after you log in again."


def register(commands: Commands) -> None:
    summary = "Let screen readers and browsers speak with a voice, through Speech Dispatcher."
    group = commands.add_parser("speechd", help=summary, description=summary)
    own = group.add_subparsers(title="commands", metavar="COMMAND", required=True)
    parser = add_command(own, "install", install)
    parser.add_argument("voices", metavar="VOICE", type=Path, nargs="+", help="a project or an exported voice")
    parser.add_argument("--preset", metavar="NAME_OR_FILE", help="a built-in preset or your own")
    parser.add_argument("--default", action="store_true", help="also make it the default module, as Firefox needs")
    add_command(own, "remove", remove)


def install(options: Options) -> None:
    """Install copies of voices for this user, in place of any that were installed before."""
    from workbench.speechd import installing
    from workbench.speechd.configuration import MODULE_NAME, Places

    installing.check_server()
    with progress_bars() as progress:
        voices = installing.install(options.voices, options.preset, options.default, Places.of_user(), progress)
    listed = ", ".join(f"{name} ({language})" for name, language in voices)
    print(f"Installed the {'default ' * options.default}module {MODULE_NAME}, with {listed}.")
    print(_RESTART)
    print(f'Then try: spd-say -o {MODULE_NAME} "Hello"')


def remove(options: Options) -> None:
    """Remove the module and its copies of the voices, and restore the configuration."""
    from workbench.speechd import installing
    from workbench.speechd.configuration import Places

    print(f"Removed the module. {_RESTART}" if installing.remove(Places.of_user()) else "The module is not installed.")
