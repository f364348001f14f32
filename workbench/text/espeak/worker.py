"""The program that calls espeak-ng, run in a process of its own so that a crash in the library ends nothing else.

Its arguments are the library's file and its data folder. It answers each line of JSON on standard input with one on
standard output, and ends when its input does. It imports only the standard library, so it starts in a moment.
"""

import ctypes
import json
import os
import re
import sys
import tempfile
from itertools import takewhile
from pathlib import Path
from typing import IO, Any

_NO_SOUND, _DO_NOT_EXIT, _UTF8 = 2, 0x8000, 1
_ASCII, _IPA, _TRACE = 0, 2, 8
_SEPARATOR = ord("|") << 8
"""It parts the phones of a word. The usual underscore would be confused with the pauses of the ASCII notation."""
_STRESS_IS_LISTED = re.compile(rb"Flags:.*\$[1-7]")


class _Voice(ctypes.Structure):
    """The first fields of `espeak_VOICE`. `languages` begins with a byte that gives a priority."""

    _fields_ = (("name", ctypes.c_char_p), ("languages", ctypes.c_char_p), ("identifier", ctypes.c_char_p))


class _Espeak:
    """The loaded library. `trace` is the file that receives what it prints."""

    def __init__(self, library: str, data: Path, trace: IO[bytes]) -> None:
        self._library, self._data, self._trace, self._voice = ctypes.CDLL(library), data, trace, ""
        self._library.espeak_TextToPhonemes.restype = ctypes.c_char_p
        self._library.espeak_ListVoices.restype = ctypes.POINTER(ctypes.POINTER(_Voice))
        # The library cannot take a long path, nor on Windows one with letters outside the code page.
        os.chdir(data.parent)
        if self._library.espeak_Initialize(_NO_SOUND, 0, b".", _DO_NOT_EXIT) <= 0:
            raise OSError(f"its data in {data} cannot be read")

    def voices(self) -> list[tuple[str, str, str]]:
        """Returns the file name, the language tag and the name of each voice that can speak."""
        found = []
        for pointer in takewhile(bool, self._library.espeak_ListVoices(None)):
            voice = pointer.contents
            path, tag = self._data / "lang" / voice.identifier.decode(), voice.languages[1:].decode()
            # A few voices are shipped without their dictionary, and would say nothing.
            named = re.search(r"^dictionary\s+(\S+)", path.read_text("utf-8", "replace"), re.MULTILINE)
            if (self._data / f"{named[1] if named else tag.split('-')[0]}_dict").exists():
                found.append((path.name, tag, voice.name.decode(errors="replace")))
        return found

    def say(self, voice: str, text: str, with_ascii: bool) -> tuple[list[str], list[str], bool]:
        """Returns the clauses of a text in IPA, the same in ASCII if asked, and whether rules made any word."""
        if voice != self._voice:
            if self._library.espeak_SetVoiceByName(voice.encode()):
                raise OSError(f"it has no voice {voice!r}")
            self._voice = voice
        self._trace.seek(0)
        self._trace.truncate()
        # Only the trace tells a word that was looked up from one that went through the spelling rules.
        self._library.espeak_SetPhonemeTrace(0 if " " in text else _TRACE, None)
        clauses = self._clauses(text, _IPA)
        self._trace.seek(0)
        trace = self._trace.read()
        is_by_rule = b"Translate '" in trace and not _STRESS_IS_LISTED.search(trace)
        return clauses, self._clauses(text, _ASCII) if with_ascii else [], is_by_rule

    def _clauses(self, text: str, notation: int) -> list[str]:
        buffer = ctypes.create_string_buffer(text.encode(errors="replace"))
        position, clauses = ctypes.c_void_p(ctypes.addressof(buffer)), []
        while position.value:
            clause = self._library.espeak_TextToPhonemes(ctypes.byref(position), _UTF8, notation | _SEPARATOR)
            clauses.append((clause or b"").decode(errors="ignore"))
        return clauses


def _serve(library: str, data: str) -> None:
    with os.fdopen(os.dup(1), "wb") as answers, tempfile.TemporaryFile(buffering=0) as trace:
        for printed in (1, 2):
            os.dup2(trace.fileno(), printed)
        espeak = None
        for line in sys.stdin.buffer:
            request = json.loads(line)
            answer: dict[str, Any]
            try:
                espeak = espeak or _Espeak(library, Path(data), trace)
                if "text" in request:
                    answer = {"result": espeak.say(request["voice"], request["text"], request["ascii"])}
                else:
                    answer = {"result": espeak.voices()}
            except OSError as error:
                answer = {"error": str(error)}
            answers.write(json.dumps(answer).encode() + b"\n")
            answers.flush()


if __name__ == "__main__":
    _serve(*sys.argv[1:])
