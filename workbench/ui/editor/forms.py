"""The editor's questions."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox, QWidget

from workbench.dsp.pitch.tracking import PitchRange
from workbench.project.edit.lexicon import set_word
from workbench.ui.dialogs import Form, ask_text
from workbench.ui.editor import label_commands, mark_commands
from workbench.ui.editor.model import EditorModel
from workbench.ui.pronouncing import pronunciation_box


def ask_transcript(model: EditorModel, parent: QWidget) -> None:
    intro = "What the speaker really says. The words that you change are aligned again; the others keep their labels."
    if model.needs_transcript:
        intro = "What the speaker really says. The recording is aligned with it, and joins the voice."
    ask_text(
        parent,
        "Transcript",
        intro,
        model.saved.script.text,
        lambda text: label_commands.set_text(model, text),
        "Align" if model.needs_transcript else "Realign",
    )


def ask_pronunciation(model: EditorModel, parent: QWidget) -> None:
    number = label_commands.selected_word(model)
    word, project = model.saved.words[number], model.session.project
    field = pronunciation_box(word, project.language, project.phoneset)
    everywhere = QCheckBox("Put it in the lexicon too")

    def accept() -> None:
        if everywhere.isChecked():
            set_word(project, word.text, field.currentText())
        label_commands.set_pronunciation(model, number, field.currentText())

    intro = f"How “{word.text}” is said in this recording. {project.language.pronunciation_help}"
    Form(parent, "Pronunciation", "Realign", accept, intro).ask(("", field), ("", everywhere))


def ask_detection(model: EditorModel, parent: QWidget) -> None:
    usual = model.session.project.analysis_settings.pitch_range
    low, high = (
        QSpinBox(minimum=20, maximum=1200, suffix=" Hz", value=round(hz)) for hz in (usual.low_hz, usual.high_hz)
    )
    polarity, own = QComboBox(), model.saved.analysis.polarity
    for text, value in (("As in the rest of the recording", own), ("The opposite", -own), ("Find it again", None)):
        polarity.addItem(text, value)

    def accept() -> None:
        mark_commands.detect_again(model, PitchRange(low.value(), high.value()), polarity.currentData())

    start, end = (sample / model.rate for sample in model.stretch)
    form = Form(parent, "Detect pitch marks again", "Detect", accept, f"From {start:.3f} to {end:.3f} s.")
    form.ask(("Lowest F0", low), ("Highest F0", high), ("Polarity", polarity))
