"""Questions about the listener, the completion code and MUSHRA's loop, in Chromium. All answers are simulated."""

import numpy as np

from tests.listening.remote.browser import DOWN, END, ENTER, ESCAPE, LEFT, TAB, UP, chromium
from tests.listening.remote.returning import RATE, SENTENCES, add_test
from tests.listening.remote.test_web import MARKUP
from workbench.formats.sound.audio_file import read_audio
from workbench.listening.loop import Region, loop_turn
from workbench.listening.model import Kind, Question, ReplyKind
from workbench.listening.remote.returns import import_returns
from workbench.listening.remote.web import export_page

CODE = "C0DE-<b>声"
QUESTIONS = (
    Question(MARKUP),
    Question("Years?", ReplyKind.NUMBER),
    Question("Pet?", ReplyKind.CHOICE, ("Cat", MARKUP)),
    Question("Left open?", ReplyKind.CHOICE, ("Yes", "No")),
)


def assert_loops(browser, folder, region):
    """The browser must repeat the samples that the window would."""
    script = """const source = view.loop.voice?.source;
        return source?.loop && [Player.sounding.audio.src, [...source.buffer.getChannelData(0)]]"""
    address, turn = browser.wait(lambda: browser.driver.execute_script(script))
    sound = read_audio(folder / "audio" / address.rpartition("/")[2]).samples
    assert np.allclose(turn, loop_turn(sound, RATE, region), atol=1e-4)
    return address


def test_questions_loop_and_code_on_a_page_that_is_opened_from_a_disk(store, tmp_path):
    settings = {"sentences": SENTENCES[:1], "practice_trials": 0, "questions": QUESTIONS, "completion_code": CODE}
    test, folder = add_test(store, Kind.MUSHRA, **settings), tmp_path / "page"
    index = export_page(store, test, folder)
    assert "C0DE" not in (folder / "test.js").read_text()
    with chromium(tmp_path) as browser:
        from selenium.webdriver import ActionChains

        browser.driver.get(index.as_uri())
        browser.driver.execute_script("Loop.context = new AudioContext({ sampleRate: arguments[0] })", RATE)
        browser.press("Bo" + ENTER + "=d j" + TAB + "2,5x" + ENTER)
        assert browser.text("#about").count(MARKUP) == 2
        assert browser.count("input.number:focus:invalid") == 1
        browser.press("\b" + TAB + DOWN + ENTER)
        browser.pass_briefing()
        browser.press("lk" + ESCAPE)
        assert (browser.count("#rest"), browser.count("#completion")) == (1, 0)
        browser.press(ENTER + "lk")
        assert browser.count(".loop.on") == 0
        browser.hear_all()
        bar = browser.find(".loop-bar")
        reach = round(0.2 * bar.size["width"])
        drag = ActionChains(browser.driver, 0).move_to_element_with_offset(bar, reach, 0).click_and_hold()
        drag.move_by_offset(-2 * reach, 0).release().perform()
        last = assert_loops(browser, folder, Region(30, 70))
        browser.press("a")
        assert assert_loops(browser, folder, Region(30, 70)) != last
        browser.press("kkn")
        assert_loops(browser, folder, Region(34, 68))
        browser.find('[aria-label="End of the loop"]').send_keys(LEFT)
        assert_loops(browser, folder, Region(34, 66))
        assert browser.count(".unrated") == 3
        browser.press("l")
        assert (browser.count(".playing"), browser.count(".loop.on")) == (0, 0)
        browser.press("a" + END + DOWN + END + DOWN + END + UP + ENTER)
        assert (browser.count("#code"), browser.text("#code")) == (1, CODE)
        import_returns(store, test, [browser.download()])
        assert browser.errors() == []
    assert store.listeners(test)[0].replies == ("=d j", "2.5", MARKUP, "")
