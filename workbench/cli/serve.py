"""`workbench serve`."""

import gc
import logging
import os
from pathlib import Path

from workbench.cli.console import Commands, OptionMistake, Options, add_command, progress_bars, warn

_MARY_PORT = 59125
_TOKEN_VARIABLE = "WORKBENCH_TOKEN"


def register(commands: Commands) -> None:
    parser = add_command(commands, "serve", serve)
    parser.add_argument("voices", metavar="VOICE", type=Path, nargs="+", help="projects or exported voices")
    parser.add_argument("--port", metavar="N", type=int, default=_MARY_PORT, help="59125 by default; 0 is any free one")
    parser.add_argument(
        "--host", metavar="H", default="127.0.0.1", help="the address to listen on; 0.0.0.0 lets other computers in"
    )
    secret = parser.add_mutually_exclusive_group()
    secret.add_argument(
        "--token", help=f"what clients must send; also read from {_TOKEN_VARIABLE}, and made up if one is needed"
    )
    secret.add_argument("--no-token", action="store_true", help="let anyone who can reach the port use the voices")
    parser.add_argument(
        "--allow-host", metavar="NAME", action="append", help="another name by which clients call this computer"
    )


def serve(options: Options) -> None:
    """Speak for other programs over HTTP, in OpenAI's and MaryTTS's forms."""
    from workbench.serving import require_extra

    require_extra()
    from workbench.serving.address import is_loopback
    from workbench.serving.server import Server
    from workbench.serving.speaking import Speaker, warm_up
    from workbench.serving.speech_app import speech_app, speech_rules
    from workbench.serving.voices import Voices

    rules = speech_rules(chosen_token(options), tuple(options.allow_host or ()))
    logging.basicConfig(format="workbench: %(message)s")
    with progress_bars() as progress:
        voices = Voices(options.voices, progress)
    with Speaker() as speaker:
        server = Server(speech_app(voices, speaker), options.host, options.port, rules)
        for voice in voices.all:
            warm_up(voice)
        # The speaker collects garbage often, which is quick only if it can skip all that has been loaded so far.
        gc.freeze()
        if not (rules.token or is_loopback(options.host)):
            warn("there is no token, so anyone who can reach this port can use the voices")
        lines = [
            f"Serving {', '.join(voice.name for voice in voices.all)} at {server.link}",
            f"OpenAI's base URL: {server.url}/v1",
            *([f"Token (the API key): {rules.token}"] if rules.token else []),
            "Press Ctrl+C to stop.",
        ]
        server.run(lambda: print("\n".join(lines), flush=True))


def chosen_token(options: Options) -> str:
    """Returns the user's token. Without one, a server that other computers can reach gets a new one, unless waived."""
    from workbench.serving.address import is_loopback
    from workbench.serving.guard import new_token

    if options.token == "":
        raise OptionMistake("--token is empty; to serve without one, give --no-token")
    if options.no_token:
        return ""
    return options.token or os.environ.get(_TOKEN_VARIABLE) or ("" if is_loopback(options.host) else new_token())
