"""`python -m workbench.speechd FOLDER`, which Speech Dispatcher starts. The folder holds the installed voices."""

import logging
import os
import sys
from contextlib import suppress
from pathlib import Path

from workbench.speechd.protocol import Module
from workbench.speechd.speaker import Speaker

_PIPE_BYTES = 4096


def main() -> None:
    logging.basicConfig(format="%(asctime)s %(message)s")
    # Whatever a library prints must go to the log, since it would break the protocol.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    if sys.platform == "linux":
        import fcntl

        # The server must read all the audio in the pipe before it sees that we have stopped.
        with suppress(OSError):
            fcntl.fcntl(replies, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    with suppress(BrokenPipeError):
        Module(sys.stdin.buffer, replies, lambda: Speaker.installed_in(Path(sys.argv[1]))).run()
    # An ordinary exit could wait for a sentence that nobody will hear.
    os._exit(0)


if __name__ == "__main__":
    main()
