import numpy as np

from tests.audio.fakes import FakeBackend
from tests.listening.remote.returning import RATE, tone
from workbench.audio.player import Player
from workbench.listening.loop import Region, loop_turn


def test_a_region_is_a_share_of_the_sound_whatever_silence_surrounds_it():
    ramp = np.linspace(0.1, 0.9, RATE, dtype=np.float32)
    turns = [loop_turn(np.pad(ramp, silence), RATE, Region(25, 50)) for silence in ((0, 0), (5000, 300))]
    assert np.array_equal(*turns)
    assert np.array_equal(turns[0][200:3800], ramp[4200:7800])


def test_the_ends_of_a_region_cannot_cross_or_leave_the_sound():
    region = Region(30, 50)
    assert (region.with_start(90), region.with_end(0)) == (Region(46, 50), Region(30, 34))
    assert region.with_start(-5).with_end(120) == Region()


def test_neither_looping_nor_switching_clicks():
    backend, sound = FakeBackend(), tone(103, 1.0)
    player = Player(backend)
    for region in (Region(13, 29), Region(41, 62), Region(77, 81)):
        player.play(loop_turn(sound, RATE, region), RATE, loop=True)
        backend.streams[0].advance(0.65)
    heard = backend.streams[0].output()[:, 0]
    steepest_of_tone = 0.2 * 2 * np.pi * 103 / backend.streams[0].rate
    assert 0.9 < np.abs(np.diff(heard)).max() / steepest_of_tone < 1.3
