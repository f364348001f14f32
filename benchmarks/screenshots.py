"""Takes all of the manual's screenshots, of a copy of the demo project. Needs a display.

It follows docs/tutorial.md step by step, and stops if a step no longer does what that page says.
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtGui import QImage

import workbench
from benchmarks.windowing import window_on
from tests.ui.driver import point
from tests.ui.reader import Reader, spoken_sentences
from workbench.engine.search.alternatives import why_not
from workbench.listening.model import Kind
from workbench.project.takes.growing import create_empty_project
from workbench.project.takes.prompt_text import PromptText
from workbench.project.takes.prompts import use_text
from workbench.ui.editor.model import Tier

TEXT = "The number you want is waiting on the other line."
TUTORIAL_TEXT = "Please enter on foot."
TUTORIAL_UTTERANCE = "conf-full"
TUTORIAL_BOUNDARY_S = 1.32
SUGGESTION_UTTERANCE = "followme/sorry"
SUGGESTION_S = 1.45


def save(user, widget, path):
    """Saves a picture of `widget` in 256 colours, which makes the file a few times smaller."""
    user.window.playback.stop()
    user.window.playback.moved.emit()
    user.wait(lambda: not user.window.jobs.running and user.view.tune.speech_panel.speak_button.text() == "Speak")
    grabbed = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    picture = Image.frombytes("RGBA", grabbed.size().toTuple(), bytes(grabbed.constBits())).convert("RGB")
    picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(path, optimize=True)


def expect(holds, claim):
    if not holds:
        raise SystemExit(f"docs/tutorial.md needs rewriting: it is no longer true that {claim}.")


def tutorial(user, folder):
    editor, panel = user.view.editor, user.view.editor_panel
    before = user.speak(TUTORIAL_TEXT)
    user.view.tune.lattice_panel.setFocus()
    user.keys("N", "S")
    expect(user.view.tune.lattice.comparison.caption, "S plays the join with smoothing and then without")
    user.keys("Left")
    expect(editor.name == TUTORIAL_UTTERANCE, f"the unit before the worst join is from {TUTORIAL_UTTERANCE}")
    vowel, column = editor.phone, user.view.speech.cell.column
    start_s, end_s = editor.bounds_s[vowel : vowel + 2]
    expect(editor.saved.labels.phones[vowel] == "uh" and end_s - start_s < 0.04, "its /uh/ lasts about 30 ms")
    save(user, user.window, folder / "tutorial-fault.png")

    user.keys("Ctrl+1")
    user.drag(panel.timeline, *(point(panel.timeline, panel.phones, at_s) for at_s in (end_s, TUTORIAL_BOUNDARY_S)))
    user.click(panel.timeline, point(panel.timeline, panel.phones, (start_s + TUTORIAL_BOUNDARY_S) / 2))
    save(user, panel, folder / "tutorial-corrected.png")
    user.keys("A")
    expect(editor.saved.review.accepted, "the checks doubt the corrected vowel until A is pressed")

    user.keys("Ctrl+2", "F5")
    after = user.view.speech.passage
    expect(np.diff(after.bounds_s)[column] > 2 * np.diff(before.bounds_s)[column], "the vowel of “foot” grows")
    save(user, user.view.tune.speech_panel, folder / "tutorial-mended.png")

    take_suggestion(user, folder)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "demo.voice"
        user.menu("File", "Export the voice")
        user.keys("Return")
        user.choose_file(path)
        exported = workbench.load_voice(path).say(TUTORIAL_TEXT)
        expect(len(exported.samples) == len(after.samples), "the exported voice holds the correction")


def take_suggestion(user, folder):
    editor, panel, corpus = user.view.editor, user.view.editor_panel, user.view.label.corpus
    user.keys("Ctrl+1")
    user.click(corpus.filter)
    user.type("unable to locate")
    user.wait(lambda: corpus.table.model().rowCount() == 1)
    user.click_row(corpus.table, 0)
    expect(editor.name == SUGGESTION_UTTERANCE, f"the filter finds {SUGGESTION_UTTERANCE}")
    user.click(panel.timeline, point(panel.timeline, panel.phones, SUGGESTION_S))
    user.keys("+", "+")
    vowel = editor.phone
    expect(editor.saved.labels.phones[vowel] == "ax", "“unable” begins with ax")
    save(user, panel, folder / "tutorial-suggestion.png")
    user.keys("Shift+Y", "Y")
    editor.open(SUGGESTION_UTTERANCE)
    expect(editor.saved.labels.phones[vowel : vowel + 2] == ("pau", "ax"), "Y inserts a pause before that vowel")


def tuning(user, folder):
    tune = user.view.tune
    passage = user.speak(TEXT)
    tune.lattice_panel.setFocus()
    user.keys("N")
    save(user, user.window, folder / "tune.png")
    column, lattice = user.view.speech.cell.column, passage.sentences[0].lattice
    rivals = [tune.lattice.scene.cell_at(column, rank) for rank in range(3, 20)]

    def reach(cell):
        return np.count_nonzero(why_not(lattice, cell.candidate).path.candidates != lattice.path.candidates)

    user.view.speech.view.show_around(*tune.lattice.selection_s, 1.3)
    tune.lattice.pick(max(rivals, key=reach))
    save(user, user.window, folder / "why-not.png")
    user.keys("P")
    save(user, tune.speech_panel, folder / "pinned.png")


def correcting(user, folder):
    user.keys("Ctrl+1", "N", "N", "N")
    save(user, user.window, folder / "label.png")
    editor = user.view.editor
    editor.open("agent-alreadyon")
    marks = editor.saved.marks
    extra = int(marks[24:26].mean())
    editor.commit("Add pitch mark", replace(editor.saved, marks=np.union1d(marks, [extra])))
    editor.tier = Tier.MARKS
    editor.show_stretch(editor.name, extra, extra, 0.16)
    save(user, user.view.editor_panel, folder / "marks.png")


def listening(user, folder):
    user.keys("Ctrl+T")
    form = user.dialog
    user.wait(lambda: "for practice" in form.forecast.text())
    save(user, form, folder / "listening-design.png")
    form.kind.setFocus()
    user.keys(*["Down"] * form.kind.findData(Kind.MUSHRA.value))
    user.click(form.make)
    user.keys("Ctrl+3", "Ctrl+Shift+T", "Return")
    user.type("simulated")
    user.keys("Return", "Return", "Return")
    taking = user.window.taking
    user.wait(lambda: not taking.sitting.unheard)
    for steps_down, _ in enumerate(taking.sitting.trial.systems):
        user.keys("Home", *["PgDown"] * 2 * steps_down, "Right")
    save(user, taking.page, folder / "listening-trial.png")


def recording(user, folder):
    """The demo's speaker reads some of her sentences into a new project."""
    demo = user.view.session.project
    sounds = spoken_sentences(demo, 40)
    with create_empty_project(demo.folder.with_name("My voice"), "en") as project:
        use_text(project.history, PromptText("telephone.txt", tuple(sounds)))
    user.window.opener.open(project.folder)
    user.settle()
    reader = Reader(user, sounds)
    for _ in range(9):
        if reader.read() == reader.panel.card.text:
            user.keys("U")
    reader.read(gain=8)
    reader.read()
    save(user, user.window, folder / "record.png")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("demo", type=Path, help="the demo project, without corrections")
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for pages in ((tutorial,), (tuning, correcting, listening), (recording,)):
        with window_on(options.demo) as user:
            for take_pictures in pages:
                take_pictures(user, options.folder)


if __name__ == "__main__":
    main()
