import random
from contextlib import suppress
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.formats.samples import PHONES, WORDS, rows, saved, tier
from tests.mutation import damaged_bytes
from workbench.errors import WorkbenchError
from workbench.formats.conversion import Conversion
from workbench.formats.labels import LABEL_FORMATS, read_labels, read_master_labels, write_labels
from workbench.formats.labels.full_context.writing import full_contexts
from workbench.formats.labels.repair import end_to_end, faults
from workbench.formats.marks import MARK_FORMATS, read_marks, write_marks
from workbench.speech.reading import Syllable, Word
from workbench.speech.transcription import transcribe

SEEDED = settings(derandomize=True, max_examples=25, deadline=None, database=None)
LABELS = st.lists(st.text("aN1@:;#\"'\\!=.əあ", min_size=1, max_size=4), min_size=1, max_size=2).map(" ".join)


@pytest.mark.parametrize("format_name", LABEL_FORMATS)
@SEEDED
@given(st.lists(st.tuples(st.integers(30, 400), LABELS), min_size=2, max_size=8))
def test_labels(tmp_path_factory, format_name, items):
    path = tmp_path_factory.getbasetemp() / f"labels{LABEL_FORMATS[format_name].suffix}"
    times_s = [time_ms / 1000 for time_ms in accumulate((length for length, _ in items), initial=0)]
    expected = [(times_s[at], times_s[at + 1], label) for at, (_, label) in enumerate(items)]
    write_labels(path, [tier("phones", *expected)], format_name, 16000)
    assert [rows(each.intervals) for each in read_labels(path).tiers] == [expected]


@pytest.mark.parametrize("format_name", MARK_FORMATS)
@SEEDED
@given(st.lists(st.integers(20, 4000), max_size=30))
def test_marks(tmp_path_factory, format_name, periods):
    path, times_s = tmp_path_factory.getbasetemp() / "marks", np.cumsum(periods) / 16000
    write_marks(path, times_s, format_name, 10.0)
    np.testing.assert_allclose(read_marks(path), times_s, atol=1e-6)


@settings(SEEDED, max_examples=100)
@given(st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20)), max_size=8))
def test_mending_leaves_no_fault_and_loses_no_label(spans):
    broken = tier("", *((start / 10, end / 10, str(at)) for at, (start, end) in enumerate(spans)))
    mended = tier("", *rows(end_to_end(broken.intervals, 0.0)))
    assert not list(faults(mended))
    assert sorted(item.label for item in mended.intervals if item.label) == [str(at) for at in range(len(spans))]


def seed_files(folder):
    transcription = transcribe([Word("moon", ((Syllable(("m", "uw", "n"), 1),),))])
    for format_name in LABEL_FORMATS:
        write_labels(folder / "seed", [WORDS, PHONES], format_name)
        yield (folder / "seed").read_bytes()
    for format_name in MARK_FORMATS:
        write_marks(folder / "seed", np.arange(1, 6) / 100, format_name, 1.0)
        yield (folder / "seed").read_bytes()
    for is_japanese in (False, True):
        contexts = enumerate(full_contexts(transcription, is_japanese))
        yield "".join(f"{at}000000 {at + 1}000000 {label}[2]\n" for at, label in contexts).encode()


def test_a_damaged_file_gives_a_result_or_a_message(tmp_path):
    chance, converted = random.Random(1), 0
    for seed in list(seed_files(tmp_path)) * 60:
        path = saved(tmp_path, damaged_bytes(seed, chance))
        for read in (read_master_labels, read_marks):
            with suppress(WorkbenchError):
                read(path)
        with suppress(WorkbenchError):
            Conversion(path, tmp_path / "out", chance.choice([*LABEL_FORMATS, *MARK_FORMATS])).run()
            converted += 1
    assert converted > 100
