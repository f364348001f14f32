from dataclasses import replace

import numpy as np

from workbench.engine.storage.export import compacted


def listed(voice):
    """Returns the recording and start of each unit in the order of the index, which is the order of candidates."""
    rows = np.concatenate([voice.index.rows(voice.first_rows, half) for half in range(2)])
    return [voice.names[number] for number in voice.units.recording[rows]], voice.units.start[rows].tolist()


def test_recordings_that_leave_and_join_again_give_the_same_voice(voice):
    whole = compacted(voice, with_frames=False)
    stays = np.arange(len(whole.names)) % 7 > 0
    fewer = whole.relisted(
        [name for name, kept in zip(whole.names, stays, strict=True) if kept], whole.recordings[stays]
    )
    assert listed(fewer) == listed(replace(whole, index=whole.index.limited_to(stays)))

    back = {at: (whole.units.rows(whole.rows_of(at)), whole.marks_of(at)) for at in np.flatnonzero(~stays).tolist()}
    again = fewer.relisted(whole.names, whole.recordings).with_recordings(back)
    assert listed(again) == listed(whole)
    assert all(np.array_equal(again.marks_of(at), whole.marks_of(at)) for at in range(len(whole.names)))
