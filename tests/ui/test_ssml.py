from tests.ui.driver import point
from workbench.project.store.overrides import stored_overrides


def test_ssml_is_shown_in_the_lattice_and_shares_the_pins_of_its_plain_sentence(user):
    tune, speech = user.view.tune, user.view.speech
    passage = user.speak('<speak>The <x>number</x> is <break time="2s"/> waiting.</speak>')
    assert [word.text for word in passage.sentences[0].plan.transcription.words] == ["the", "number", "is", "waiting"]
    assert "<x> is not supported" in tune.speech_panel.notices.text()
    panel = tune.lattice_panel
    user.click(panel, point(panel, panel.runs, passage.bounds_s[8:10].mean()))
    user.keys("Down", "P")
    assert set(stored_overrides(user.view.session.project.history)) == {"The number is waiting."}
    assert speech.passage.starts_s[-1] > 2.5
    user.speak("<speak>The number</s>")
    assert speech.problem == "SSML, line 1, column 20: </speak> was expected"
    assert user.view.session.playback.owner is not speech
