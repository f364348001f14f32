import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from workbench.text.espeak.library import EspeakFailed, Worker, espeak_voices, phonemise

FRAIL_WORKER = """
import json, os, sys
for line in sys.stdin:
    text = json.loads(line)["text"]
    if text == "crash":
        os._exit(1)
    if text == "hang":
        sys.stdin.read()
    print(json.dumps({"result": text}), flush=True)
"""


@pytest.mark.parametrize(("text", "message"), [("crash", "crashed"), ("hang", "gave no answer")])
def test_a_worker_that_fails_is_reported_and_replaced(text, message):
    worker = Worker([sys.executable, "-I", "-S", "-c", FRAIL_WORKER], patience_s=2)
    with pytest.raises(EspeakFailed, match=message):
        worker.ask({"text": text})
    assert worker.ask({"text": "again"}) == "again"
    worker.stop()


def test_threads_that_use_different_voices_get_their_own_answers():
    pytest.importorskip("espeakng_loader")
    voices = [voice for voice in espeak_voices() if voice.code in ("it", "de", "en-gb", "es")]
    alone = [phonemise(voice, "radio 12") for voice in voices]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda voice: phonemise(voice, "radio 12"), voices * 5)) == alone * 5
    assert len({answer.ipa_clauses[0] for answer in alone}) == 4


def test_a_voice_without_its_dictionary_is_not_offered():
    pytest.importorskip("espeakng_loader")
    codes = [voice.code for voice in espeak_voices()]
    assert len(set(codes)) == len(codes) > 100
    assert "xex" not in codes and {"fr", "nb", "cmn", "pt-br"} <= set(codes)
