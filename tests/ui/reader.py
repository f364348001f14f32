"""A simulated person who reads prompts in the Record workspace, by playing recordings into a pretend microphone."""

import numpy as np

from workbench.ui.recording.model import Phase


def spoken_sentences(project, count):
    """Returns some of a project's sentences of moderate length, each with its samples."""
    records = project.catalogue.records.values()
    names = [each.name for each in records if 7 <= len(each.text.split()) <= 12 and not each.problem]
    utterances = [project.utterance(name) for name in names if "(" not in project.catalogue.records[name].text]
    plain = [each for each in utterances if each.script.text.endswith(".") and each.script.text.count(".") == 1]
    return {each.script.text: each.analysis.audio / 2**16 for each in plain[:count]}


class Reader:
    def __init__(self, user, sounds):
        self.user, self.sounds = user, sounds
        self.panel, self.project = user.view.record.panel, user.view.session.project
        self._backend = user.window.playback.player.backend

    @property
    def microphone(self):
        return self._backend.microphone

    def read(self, gain=1.0, key="Space"):
        """Records the prompt on show, waits until the voice has grown, and returns the prompt."""
        self.user.keys(key)
        self.user.wait(lambda: self.panel.booth.phase == Phase.RECORDING, 10)
        text = self.panel.card.text
        room = np.random.default_rng(0).normal(0, 1e-4, 6000)
        self.microphone.say(np.concatenate([room, np.clip(gain * self.sounds[text], -1, 1), room]))
        self.user.keys("Space")
        self.await_verdict()
        return text

    def await_verdict(self):
        self.user.wait(lambda: self.panel.booth.phase == Phase.READY)
        self.user.settle()
