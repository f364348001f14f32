"""Headless Chromium, driven as a listener would drive it."""

import os
import shutil
from contextlib import contextmanager

import pytest

_FLAGS = (
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--mute-audio", "--window-size=1366,768",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)  # fmt: skip
ENTER, ESCAPE, TAB, END, LEFT, UP, DOWN = "\ue007", "\ue00c", "\ue004", "\ue010", "\ue012", "\ue013", "\ue015"


@contextmanager
def chromium(folder, *, blocks_storage=False):
    program, driver = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs chromium and chromedriver on the PATH")
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in (*_FLAGS, f"--user-data-dir={folder / 'profile'}", *["--no-sandbox"] * is_root):
        options.add_argument(flag)
    preferences = {
        "download.default_directory": str(folder / "downloads"),
        "profile.default_content_setting_values.automatic_downloads": 1,
        "profile.default_content_setting_values.cookies": 2 if blocks_storage else 1,
    }
    options.add_experimental_option("prefs", preferences)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as session:
        yield Browser(session, folder / "downloads")


class Browser:
    def __init__(self, driver, downloads):
        self.driver, self._downloads = driver, downloads

    def press(self, keys):
        from selenium.webdriver import ActionChains

        ActionChains(self.driver).send_keys(keys).perform()

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def text(self, selector):
        return self.driver.execute_script("return document.querySelector(arguments[0]).innerText", selector)

    def count(self, selector):
        """Of those that are on show."""
        script = "return [...document.querySelectorAll(arguments[0])].filter((each) => each.offsetParent).length"
        return self.driver.execute_script(script, selector)

    def wait(self, condition):
        from selenium.webdriver.support.wait import WebDriverWait

        return WebDriverWait(self.driver, 20, 0.03).until(lambda _: condition())

    def hear_all(self):
        for _ in range(self.count(".player")):
            self.press(" ")
            self.wait(lambda: not self.count(".playing"))

    def pass_briefing(self):
        self.hear_all()
        self.press(ENTER)

    def download(self):
        before = set(self._downloads.glob("*.json"))
        self.press("d")
        (path,) = self.wait(lambda: {path for path in self._downloads.glob("*.json") if path.stat().st_size} - before)
        return path

    def errors(self):
        return [entry["message"] for entry in self.driver.get_log("browser")]
