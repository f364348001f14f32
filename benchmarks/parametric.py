"""Word errors of Festival's parametric (HTS) voice of the ARCTIC speaker slt, on a list of English sentences.

It needs the Debian packages festival and festvox-us-slt-hts.
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import soundfile

from benchmarks.recognition import word_errors
from workbench.formats.sentences import read_sentences


def spoken_by_festival(texts):
    with tempfile.TemporaryDirectory() as folder:
        lines = [f'(utt.save.wave (speak_text {json.dumps(text)}) "{at}.wav" \'riff)' for at, text in enumerate(texts)]
        opening = (
            "(voice_cmu_us_slt_arctic_hts)\n(define (speak_text text) (utt.synth (eval (list 'Utterance 'Text text))))"
        )
        Path(folder, "say.scm").write_text("\n".join([opening, *lines]), encoding="utf-8")
        subprocess.run(["festival", "--batch", "say.scm"], cwd=folder, check=True)
        return [soundfile.read(Path(folder, f"{at}.wav"), dtype="float32") for at in range(len(texts))]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path)
    texts = read_sentences(parser.parse_args().sentences)
    print(f"word errors {word_errors(texts, spoken_by_festival(texts)):.1f}%")


if __name__ == "__main__":
    main()
