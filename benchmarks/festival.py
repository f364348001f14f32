"""Our selection and rendering against Festival's, on the same phone strings and one core each.

Needs Debian's festival and festvox-ru. Festival reads sentences that are not in the corpus, and its phones are ours.
"""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.building import built
from workbench.engine.pipeline import Request, choose, make_plan
from workbench.engine.preparation import find_candidates
from workbench.engine.preset import builtin_preset
from workbench.engine.waveform.render import render

CORPUS = Path("/usr/share/festival/voices/russian/msu_ru_nsh_clunits")
FRONT_END = "Initialize Text Token_POS Token POS Phrasify Word Pauses Intonation PostLex Duration Int_Targets"


class Festival:
    """One process, told what to do through a pipe. Its front end runs before the clock starts."""

    def __init__(self, folder):
        self._signal = Path(folder) / "done"
        os.mkfifo(self._signal)
        self._process = subprocess.Popen(["festival", "--pipe"], stdin=subprocess.PIPE, encoding="utf-8")
        self.ask("(voice_msu_ru_nsh_clunits)")

    def ask(self, command, answer='""'):
        report = f'(set! pipe (fopen "{self._signal}" "w")) (format pipe "%l" {answer}) (fclose pipe)'
        print(command, report, file=self._process.stdin, flush=True)
        return self._signal.read_text()

    def prepare(self, texts):
        """Gives each text's phones."""
        stages, phones = " ".join(f"({stage} utt)" for stage in FRONT_END.split()), []
        self.ask("(set! utts nil)")
        for text in texts:
            names = "(mapcar item.name (utt.relation.items utt 'Segment))"
            answer = self.ask(f'(set! utt (Utterance Text "{text}")) {stages} (set! utts (cons utt utts))', names)
            phones.append(answer.strip("()").replace('"', ""))
        return phones

    def synthesise(self):
        """Gives the seconds that it took, and the seconds of speech."""
        start = time.perf_counter()
        self.ask("(mapcar Wave_Synth utts)")
        taken_s = time.perf_counter() - start
        counts = self.ask("", "(mapcar (lambda (utt) (cadr (assoc 'num_samples (wave.info (utt.wave utt))))) utts)")
        return taken_s, sum(map(float, counts.strip("()").split())) / 16000

    def close(self):
        self._process.communicate()


def ours(voice, phone_strings, preset):
    requests = [Request(phones, is_phones=True) for phones in phone_strings]
    start = time.perf_counter()
    plans = [make_plan(voice, request, preset) for request in requests]
    planned, speech_s = time.perf_counter(), 0.0
    for plan in plans:
        speech_s += render(choose(find_candidates(voice, plan, preset), preset)).duration_s
    return time.perf_counter() - planned, speech_s, planned - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, nargs="?", default=CORPUS, help="festvox-ru, or a project made from it")
    parser.add_argument("--rounds", type=int, default=7, help="the two take turns, and each one's best round counts")
    options = parser.parse_args()
    texts = Path(__file__).with_name("russian.txt").read_text(encoding="utf-8").splitlines()
    with built(options.corpus) as project, tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        festival, theirs, mine = Festival(folder), [], {"default": [], "plain": []}
        for _ in range(options.rounds):
            phone_strings = festival.prepare(texts)
            theirs.append(festival.synthesise())
            for name, rounds in mine.items():
                rounds.append(ours(project.voice(), phone_strings, builtin_preset(name)))
        festival.close()
    (their_s, their_speech_s), count = min(theirs), len(texts)
    print(f"{count} sentences of {sum(len(phones.split()) for phones in phone_strings) / count:.0f} phones")
    print(f"Festival: {1000 * their_s / count:.2f} ms a sentence, {their_speech_s / their_s:.0f}x real time")
    for name, rounds in mine.items():
        my_s, my_speech_s, planning_s = min(rounds)
        print(f"{name + ':':9} {1000 * my_s / count:.2f} ms a sentence, {my_speech_s / my_s:.0f}x real time")
        print(
            f"  {their_s / my_s:.1f}x Festival's speed; {their_s / (my_s + planning_s):.1f}x with our prosody timed too"
        )


if __name__ == "__main__":
    main()
