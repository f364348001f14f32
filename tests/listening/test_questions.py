"""Questions about the listener, completion codes and deleting, without a window. All answers are simulated."""

import io
import json

import pytest

from tests.listening.remote.returning import add_test, tiny_project
from workbench.cli.main import main
from workbench.errors import WorkbenchError
from workbench.listening.analysis.replies import Replies, Respondent
from workbench.listening.design.ordering import trials_for
from workbench.listening.model import Kind, Question, ReplyKind
from workbench.listening.questions import USUAL_QUESTIONS, check_questions, checked_replies
from workbench.listening.remote.returns import FORMAT, RefusedFiles, import_returns, order_check, public_id
from workbench.listening.sitting import Sitting
from workbench.listening.store import ListeningStore
from workbench.project.project import Project

QUESTIONS = (Question("=Why?"), Question("Years?", ReplyKind.NUMBER), Question("Pet?", ReplyKind.CHOICE, ("Cat", "No")))


def returned(path, test, replies):
    trials = trials_for(test.design, 0)
    answers = [{"number": at, "values": [4], "typed": "", "seconds": 3} for at in range(len(trials))]
    record = {"format": FORMAT, "test": public_id(test), "name": "Simulated", "token": "a" * 32, "order": 0}
    path.write_text(json.dumps(record | {"check": order_check(test, trials), "answers": answers, "replies": replies}))
    return path


def test_replies_are_tidied_but_not_guessed():
    assert checked_replies(QUESTIONS, [" a\nb\ud800", "\uff12,5", ""]) == ("a b", "2.5", "")
    for number in ("1,000", "nan", "1e9", "2 or 3"):
        with pytest.raises(WorkbenchError, match="takes a number"):
            checked_replies(QUESTIONS, ["", number, ""])


@pytest.mark.parametrize(
    ("questions", "reason"),
    [
        ([Question("")], "question 1 needs"),
        ([Question("A?")] * 2, "twice"),
        ([Question("A?", ReplyKind.CHOICE, ("x", "x"))], "different choices"),
        ([Question("A?", ReplyKind.CHOICE, ("x", "y" * 81))], "each choice"),
        ([Question(f"{at}?") for at in range(13)], "at most 12"),
    ],
)
def test_unsound_questions_are_refused(questions, reason):
    check_questions(list(USUAL_QUESTIONS.values()))
    with pytest.raises(WorkbenchError, match=reason):
        check_questions(questions)


def test_a_file_with_bad_or_changed_replies_is_refused(store, tmp_path):
    test, path = add_test(store, Kind.OPINION, questions=QUESTIONS), tmp_path / "answers.json"
    for replies in ("abc", ["", ""], ["", 3, ""], ["", "", "Dog"], ["x" * 501, "", ""]):
        with pytest.raises(RefusedFiles, match=r"answers\.json"):
            import_returns(store, test, [returned(path, test, replies)])
    assert store.listeners(test) == []
    import_returns(store, test, [returned(path, test, None)])
    import_returns(store, test, [returned(path, test, ["", "3", "Cat"])])
    with pytest.raises(RefusedFiles, match="replies about the listener differ"):
        import_returns(store, test, [returned(path, test, ["", "4", "Cat"])])
    assert store.listeners(test)[0].replies == ("", "3", "Cat")


def test_a_listener_who_left_all_open_is_not_asked_again(store):
    test = add_test(store, Kind.OPINION, questions=QUESTIONS)
    Sitting(store, test, "Simulated").reply(["", "", ""])
    assert [Sitting(store, test, name).owes_replies for name in ("simulated", "Other")] == [False, True]


def test_the_tally_leaves_out_listeners_who_do_not_count():
    given = [("Fun", "1", "No"), ("fun", "9", "Cat"), ("", "2", "No"), ("Pay", "99", "Cat")]
    replies = Replies(QUESTIONS, tuple(Respondent(str(at), at < 3, each) for at, each in enumerate(given)))
    assert list(map(replies.tally, range(3))) == ["Fun: 2; no reply: 1", "median 2, from 1 to 9", "Cat: 1; No: 2"]


def test_a_project_stays_in_format_1_until_a_test_needs_more(tmp_path):
    with tiny_project(tmp_path) as project:
        store, query = ListeningStore(project), project.database.query
        query("PRAGMA user_version = 1")
        add_test(store, Kind.ABX)
        assert query("PRAGMA user_version") == [(1,)]
        assert (
            not {"questions", "completion_code"} & json.loads(query("SELECT contents FROM test")[0][0])["design"].keys()
        )
        add_test(store, Kind.OPINION, completion_code="C0DE")
        assert query("PRAGMA user_version") == [(2,)]


def test_the_command_line_asks_shows_exports_and_deletes(project_folder, tmp_path, capsys, monkeypatch):
    def run(command, *more):
        status = main(["listening", command, str(project_folder), "t", *map(str, more)])
        return status, "".join(capsys.readouterr())

    def typed(text, is_terminal=True):
        keyboard = io.StringIO(text)
        keyboard.isatty = lambda: is_terminal
        monkeypatch.setattr("sys.stdin", keyboard)

    design = ("--kind", "mos", "--system", "natural", "--from-corpus", 2)
    asks = ("--ask-text", "=Why?", "--ask-number", "Years?", "--ask-choice", "Pet? | Cat | No", "--ask", "age")
    assert "--ask takes one of age" in run("new", *design, "--ask", "shoe")[1]
    assert "on one line" in run("new", *design, "--completion-code", "a\nb")[1]
    said = run("new", *design, *asks, "--generate-code")[1]
    with Project(project_folder) as project:
        (test,) = ListeningStore(project).tests()
    assert test.design.questions == (*QUESTIONS, USUAL_QUESTIONS["age"])
    assert said.split()[-1] == test.design.completion_code
    assert "can find the code" in run("export", tmp_path / "page")[1]
    run("import", returned(tmp_path / "answers.json", test, ["=1+1", "-3", "Cat", ""]))
    assert "=1+1" in run("results", "--keep-all", "--replies", tmp_path / "replies.csv")[1]
    lines = (tmp_path / "replies.csv").read_text("utf-8-sig").splitlines()
    assert lines == ["listener,included,'=Why?,Years?,Pet?,How old are you?", "Simulated,yes,'=1+1,-3,Cat,"]
    assert json.loads(run("results", "--json")[1])["replies"][0]["replies"] == ["=1+1", "-3", "Cat", ""]

    size = (project_folder / "project.sqlite").stat().st_size
    typed("y\n", is_terminal=False)
    assert "give --yes" in run("delete")[1]
    typed("\n")
    assert "nothing was deleted" in run("delete")[1]
    typed("y\n")
    assert run("delete")[0] == 0
    stimuli_bytes = sum(2 * test.rate * each.duration_s for each in test.stimuli)
    assert (project_folder / "project.sqlite").stat().st_size < size - 0.9 * stimuli_bytes
    with Project(project_folder) as project:
        for table in ("test", "stimulus", "listener", "answer", "reply"):
            assert project.database.query(f"SELECT * FROM {table}") == []


@pytest.mark.parametrize("has_replies", [False, True])
def test_delete_needs_yes_only_where_a_listener_would_lose_something(tmp_path, has_replies):
    with tiny_project(tmp_path) as project:
        store = ListeningStore(project)
        kept, test = add_test(store, Kind.ABX), add_test(store, Kind.OPINION, name="t", questions=QUESTIONS)
        if has_replies:
            Sitting(store, test, "Simulated").reply(["", "3", ""])
    command = ["listening", "delete", str(tmp_path / "project"), "t"]
    assert main(command) == has_replies
    assert main([*command, "--yes"]) == (not has_replies)
    with Project(tmp_path / "project") as project:
        assert ListeningStore(project).tests() == [kept]
