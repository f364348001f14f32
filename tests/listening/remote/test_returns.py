import json
import random
from contextlib import suppress

import pytest

from tests.listening.remote.returning import add_test, tiny_project
from workbench.cli.main import main
from workbench.listening.answering import check_answer
from workbench.listening.design.ordering import trials_for
from workbench.listening.model import Kind, Listener
from workbench.listening.remote.returns import (
    FORMAT,
    MAX_FILE_BYTES,
    RefusedFiles,
    import_returns,
    order_check,
    public_id,
)
from workbench.listening.store import ListeningStore


@pytest.fixture
def test(store):
    return add_test(store, Kind.OPINION)


def simulated(test, count=5, token="a", name="Zoë"):
    answers = [{"number": number, "values": [number + 1], "typed": "", "seconds": 2.5} for number in range(count)]
    identity = {"format": FORMAT, "test": public_id(test), "name": name, "token": token * 32}
    return identity | {"order": 3, "check": order_check(test, trials_for(test.design, 3)), "answers": answers}


def saved(path, record, encoding="utf-8", newline="\n"):
    path.write_text(json.dumps(record, indent=1, ensure_ascii=False), encoding, newline=newline)
    return path


def test_only_new_answers_are_added(store, test, tmp_path):
    part, full = saved(tmp_path / "part.json", simulated(test, 2)), saved(tmp_path / "full.json", simulated(test))
    assert import_returns(store, test, [part]) == "Added 2 answers from 1 listener."
    assert import_returns(store, test, [full]) == "Added 3 answers from 1 listener."
    assert import_returns(store, test, [tmp_path]) == "Added 0 answers. 2 files held nothing new."
    expected = [(trial, (number + 1,)) for number, trial in enumerate(trials_for(test.design, 3))]
    assert [(answer.trial, answer.values) for answer in store.answers(test)] == expected


def test_namesakes_stay_apart(store, test, tmp_path):
    store.record(test, Listener("Zoë", 0))
    files = [saved(tmp_path / token, simulated(test, token=token)) for token in "aba"]
    import_returns(store, test, files)
    assert [listener.name for listener in store.listeners(test)] == ["Zoë", "Zoë (2)", "Zoë (3)"]
    assert [answer.listener for answer in store.answers(test)] == ["Zoë (2)"] * 5 + ["Zoë (3)"] * 5


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_saved_again_reads_the_same(store, test, tmp_path, encoding):
    import_returns(store, test, [saved(tmp_path / "again.txt", simulated(test), encoding, "\r\n")])
    assert [answer.listener for answer in store.answers(test)] == ["Zoë"] * 5


def first_answer(**changes):
    return {"answers": [{"number": 0, "values": [1], "typed": "", "seconds": 1} | changes]}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": "other"}, "not a listener's file"),
        ({"test": "0" * 24}, "another test"),
        ({"order": 5}, "order of trials"),
        ({"order": 10**30}, "order of trials"),
        ({"token": ""}, "'token'"),
        ({"name": "x" * 81}, "at most 80"),
        ({"name": "x" * MAX_FILE_BYTES}, "limit of 4 MB"),
        ({"answers": [{}] * 6}, "6 answers"),
        (first_answer(values=[6]), "answer 1: '6'"),
        (first_answer(values=[1, 1]), "answer 1: .* not 2"),
        (first_answer(number=1), "out of order"),
        (first_answer(seconds=float("nan")), "'seconds'"),
        (first_answer(values=[2]) | {"token": "a" * 32}, "differ from those already imported"),
    ],
)
def test_a_bad_file_is_named_and_the_good_ones_are_kept(store, test, tmp_path, changes, cause):
    records = {"one": simulated(test), "bad": simulated(test, token="b") | changes, "two": simulated(test, token="c")}
    with pytest.raises(RefusedFiles, match=f"^Added 10 answers from 2 listeners.*bad: .*{cause}"):
        import_returns(store, test, [saved(tmp_path / name, record) for name, record in records.items()])
    assert (len(store.listeners(test)), len(store.answers(test))) == (2, 10)


def test_damaged_files_are_refused_or_valid(store, test, tmp_path):
    chance, path = random.Random(0), tmp_path / "fuzzed.json"
    oddities = [None, True, -1, 2.5, 10**400, float("inf"), "", "\ud800\0", [], [[]], [None], [10**400], {}, {"a": 1}]
    for number in range(400):
        record = simulated(test) | {"token": f"{number:032x}"}
        if number % 2:
            part = chance.choice([record, *record["answers"][:1]])
            part[chance.choice(list(part))] = chance.choice(oddities)
        data = bytearray(json.dumps(record).encode())
        if not number % 2:
            at = chance.randrange(len(data))
            data[at : at + chance.choice([0, 1, 999])] = chance.choice([chance.randbytes(1), b"[" * 9999, b"9" * 9999])
        path.write_bytes(data)
        with suppress(RefusedFiles):
            import_returns(store, test, [path])
    assert 0 < len(store.listeners(test)) < 200
    for answer in store.answers(test):
        check_answer(test.design, answer.trial, answer.values, answer.typed)
        assert answer.listener.isprintable()


def test_the_commands(tmp_path, capsys):
    with tiny_project(tmp_path) as project:
        test = add_test(ListeningStore(project), Kind.OPINION)

    def run(command, *paths):
        return main(["listening", command, str(project.folder), test.design.name, *map(str, paths)])

    assert run("export", tmp_path / "page") == 0
    good = saved(tmp_path / "good.json", simulated(test))
    assert run("import", tmp_path / "page" / "index.html", tmp_path / "absent", good) == 1
    printed, warned = capsys.readouterr()
    assert "Added 5 answers" in printed
    assert "index.html: not a listener's file" in warned and "absent: no such file" in warned
    assert run("import", good) == 0
