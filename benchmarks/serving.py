"""Measures `workbench serve` in a process of its own: the first sound, a stop, and many clients at once. Linux only."""

import argparse
import http.client
import json
import os
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

SENTENCES = Path(__file__).with_name("sentences.txt").read_text(encoding="utf-8").splitlines()
FORMATS = ("mp3", "opus", "aac", "flac", "wav", "pcm")
SOUND_BYTES = 1000
"""This is more than any format's header, so whoever has it has sound."""


class Served:
    def __init__(self, process):
        self._folder = Path(f"/proc/{process.pid}")
        self._port = int(re.search(r"127\.0\.0\.1:(\d+)", process.stdout.readline())[1])

    @contextmanager
    def asked(self, text, audio_format):
        with closing(http.client.HTTPConnection("127.0.0.1", self._port, timeout=60)) as connection:
            connection.request("POST", "/v1/audio/speech", json.dumps({"input": text, "response_format": audio_format}))
            with connection.getresponse() as response:
                if response.status != 200:
                    raise http.client.HTTPException(response.read())
                yield response

    def cpu_s(self):
        return sum(int(path.read_text().split()[0]) for path in self._folder.glob("task/*/schedstat")) / 1e9

    def is_working(self):
        return any(path.read_text().rpartition(") ")[2][0] == "R" for path in self._folder.glob("task/*/stat"))

    def own_mb(self):
        """Leaves out the voice's mapped files, which the system may drop at any time."""
        return int(re.search(r"RssAnon:\s+(\d+)", (self._folder / "status").read_text())[1]) / 1e3


@contextmanager
def served(path):
    command = [sys.executable, "-m", "workbench", "serve", path, "--port", "0", "--no-token"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Served(process)
        finally:
            process.send_signal(signal.SIGTERM)


def spread(seconds):
    median, high, worst = 1000 * np.percentile(seconds, [50, 95, 100])
    return f"median {median:.0f} ms, 95% {high:.0f} ms, worst {worst:.0f} ms"


def text_from(first, count):
    return " ".join(SENTENCES[(first + each) % len(SENTENCES)] for each in range(count))


def first_sound(server, audio_format, count):
    """Times a new connection up to the first sound, for texts of `count` sentences."""
    waits, cpu_s = [], server.cpu_s()
    for first in range(40):
        start = time.perf_counter()
        with server.asked(text_from(first, count), audio_format) as response:
            response.read(SOUND_BYTES)
            waits.append(time.perf_counter() - start)
        rest(server)
    return f"{spread(waits)}; server's CPU {(server.cpu_s() - cpu_s) / len(waits) * 1000:.0f} ms each"


def rest(server):
    """Returns the last moment at which the server was seen working, once it has rested for 50 ms."""
    last = time.perf_counter()
    while time.perf_counter() < last + 0.05:
        if server.is_working():
            last = time.perf_counter()
        time.sleep(0.001)
    return last


def stops(server, audio_format):
    """Hangs up in the middle of a long text, and times how long the server goes on working."""
    waits, costs = [], []
    for first in range(30):
        with server.asked(text_from(first, 500), audio_format) as response:
            response.read(20_000 + 1000 * first)
            cpu_s, start = server.cpu_s(), time.perf_counter()
        waits.append(rest(server) - start)
        costs.append(server.cpu_s() - cpu_s)
    return f"{spread(waits)}; server's CPU {spread(costs)}"


def crowd(server, clients, seconds):
    """Each client asks again at once, in all formats. One request in ten is long, and is abandoned."""
    end = time.perf_counter() + seconds

    def client(number):
        waits, errors = [], []
        while (start := time.perf_counter()) < end:
            number += 1
            is_abandoned = number % 10 == 0
            try:
                with server.asked(text_from(number, 50 if is_abandoned else 1), FORMATS[number % 6]) as response:
                    if len(response.read(SOUND_BYTES)) < SOUND_BYTES:
                        raise http.client.HTTPException("no sound")
                    waits.append(time.perf_counter() - start)
                    if not is_abandoned:
                        response.read()
            except (OSError, http.client.HTTPException) as error:
                errors.append(error)
        return waits, errors

    with ThreadPoolExecutor(clients) as pool:
        results, memory = pool.map(client, range(clients)), []
        while time.perf_counter() < end:
            memory.append(server.own_mb())
            time.sleep(0.25)
        waits, errors = ([each for part in parts for each in part] for parts in zip(*results, strict=True))
    sixths = ", ".join(f"{np.median(part):.0f}" for part in np.array_split(memory, 6))
    return f"{len(waits)} requests, {len(errors)} errors; first sound {spread(waits)}; MB in each sixth: {sixths}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voice", help="a built project or a voice file")
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=60)
    options = parser.parse_args()
    print(f"Load before the start: {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    with served(options.voice) as server:
        for audio_format in FORMATS:
            print(f"First sound, a sentence, {audio_format}: {first_sound(server, audio_format, 1)}", flush=True)
        for count in (3, 100):
            print(f"First sound, {count} sentences, mp3: {first_sound(server, 'mp3', count)}", flush=True)
        for audio_format in ("mp3", "pcm"):
            print(f"Stop, {audio_format}: {stops(server, audio_format)}", flush=True)
        print(f"{options.clients} clients for {options.seconds:g} s: {crowd(server, options.clients, options.seconds)}")


if __name__ == "__main__":
    main()
