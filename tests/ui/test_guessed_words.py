from workbench.cli.main import main
from workbench.project.reports.guessed_words import guessed_words


def test_the_commonest_guess_is_corrected_and_leaves_the_list(user):
    user.view.switch("Label")
    user.click_tab("Lexicon")
    panel, project = user.view.docks["Lexicon"].widget(), user.view.session.project
    before = list(panel.guessed.table.rows)
    assert before[0].count == max(word.count for word in before) > before[-1].count
    user.click_row(panel.guessed.table, 0)
    assert (panel.word.text(), panel.phones.text()) == (before[0].text, before[0].pronunciation)
    user.click(panel.phones)
    user.keys("Return")
    assert before[0].text.casefold() in project.lexicon
    assert before[0] not in panel.guessed.table.rows and before[1] in panel.guessed.table.rows


def test_the_command_lists_the_same_words(project, capsys):
    assert main(["lexicon", str(project.folder), "--guessed"]) == 0
    first = guessed_words(project)[0]
    assert capsys.readouterr().out.startswith(f"{first.text}\t{first.pronunciation}\t{first.count}\n")
