"""Many simulated listeners take a served test at once, while the server is killed again and again.

The listeners never pause: each fetches a trial's sounds, answers at random, and goes on once that is acknowledged.
After each kill, and before any listener could send it again, every acknowledged answer must be in the project.
"""

import argparse
import random
import resource
import shutil
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np

from tests.serving.remote_listeners import RemoteListener, fetch, serving_command
from workbench.engine.preset import builtin_preset
from workbench.listening.design.ordering import trials_for
from workbench.listening.design.validation import preset_system
from workbench.listening.model import Design, Kind
from workbench.listening.stimuli.rendering import make_test
from workbench.listening.store import ListeningStore
from workbench.project.project import Project

NAME = "served listeners"
PATIENCE_S = 120


class SimulatedListener(RemoteListener):
    def __init__(self, link, number):
        super().__init__(link, f"simulated {number}")
        self.random, self.given, self.acknowledged, self.waits_s = random.Random(number), [], 0, []

    def take_the_test(self):
        persist(self.join)
        for number, trial in enumerate(self.trials):
            for clip in trial["clips"]:
                assert persist(fetch, f"{self.link}audio/{clip}")[2].startswith(b"RIFF")
            self.given.append((self.random.randint(-3, 3),))
            self.record["answers"].append({"number": number, "values": self.given[-1], "typed": "", "seconds": 1})
            persist(self.save)

    def save(self):
        began = time.perf_counter()
        self.acknowledged = self.call("save", self.record)["stored"]
        self.waits_s.append(time.perf_counter() - began)


def persist(request, *arguments):
    """Repeats a request for as long as the server is away. A refusal is an error."""
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            return request(*arguments)
        except (OSError, HTTPException):
            if time.monotonic() > deadline:
                raise
            time.sleep(0.25)


def missing(store, test, panel):
    """Counts the acknowledged answers that the project lacks, or holds with other values or for another trial."""
    orders, count = {each.name: each.order for each in store.listeners(test)}, 0
    for listener in panel:
        expected = zip(trials_for(test.design, orders.get(listener.name, 0)), listener.given, strict=False)
        stored = [(answer.trial, answer.values) for answer in store.answers(test, listener.name)]
        count += sum(stored[at : at + 1] != [each] for at, each in enumerate(list(expected)[: listener.acknowledged]))
    return count


def run(project, test, listeners, kills):
    store, total = ListeningStore(project), listeners * len(trials_for(test.design, 0))
    port, lost, panel, began = 0, 0, [], time.perf_counter()
    with ThreadPoolExecutor(listeners) as pool:
        for life in range(1, kills + 2):
            with serving_command(project.folder, NAME, port) as (_, link):
                if not panel:
                    port, panel = urlsplit(link).port, [SimulatedListener(link, number) for number in range(listeners)]
                    sittings = [pool.submit(listener.take_the_test) for listener in panel]
                while sum(each.acknowledged for each in panel) < total * life / (kills + 1):
                    for sitting in sittings:
                        if sitting.done():
                            sitting.result()
                    time.sleep(0.01)
            lost += missing(store, test, panel)
    waits_ms = 1000 * np.concatenate([each.waits_s for each in panel])
    servers = resource.getrusage(resource.RUSAGE_CHILDREN)
    orders = sorted(each.order for each in store.listeners(test))
    print(f"{listeners} listeners gave {total} answers in {time.perf_counter() - began:.1f} s, with {kills} kills")
    print(f"Stored: {len(store.answers(test))}. Acknowledged and then missing or wrong: {lost}")
    print(f"Each of the first {listeners} orders was given once: {orders == list(range(listeners))}")
    print(
        "Wait for the acknowledgement: median {:.0f} ms, 99th percentile {:.0f} ms".format(
            *np.percentile(waits_ms, [50, 99])
        )
    )
    print(f"Processor time of the servers, with their starts: {servers.ru_utime + servers.ru_stime:.1f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", type=Path, help="an English project, of which a copy is used")
    parser.add_argument("--listeners", type=int, default=50)
    parser.add_argument("--sentences", type=int, default=40)
    parser.add_argument("--kills", type=int, default=5)
    options = parser.parse_args()
    sentences = (Path(__file__).parent / "more_sentences.txt").read_text("utf-8").splitlines()[: options.sentences]
    systems = tuple(preset_system(builtin_preset(name)) for name in ("default", "plain"))
    with tempfile.TemporaryDirectory() as folder, Project(shutil.copytree(options.project, Path(folder, "p"))) as copy:
        test = make_test(copy, Design(NAME, Kind.COMPARISON, systems, tuple(sentences))).test
        run(copy, test, options.listeners, options.kills)


if __name__ == "__main__":
    main()
