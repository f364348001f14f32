"""What users' projects and listeners' browsers already hold. If one of these fails, mend the code and not the test."""

import pytest

from tests.listening.remote.returning import add_test, tiny_project
from workbench.listening.design.ordering import trials_for
from workbench.listening.model import Answer, Design, Kind, Listener, ListeningTest, Source, Stimulus, System, Trial
from workbench.listening.remote.returns import import_returns, order_check
from workbench.listening.store import ListeningStore

STORED_TEST = """{
    "design": {
        "name": "t", "kind": "abx", "sentences": ["Hello."], "scales": ["overall"], "points": 5,
        "systems": [
            {"name": "a", "source": "natural", "detail": ""}, {"name": "b", "source": "folder", "detail": "theirs"}
        ],
        "allows_no_preference": false, "reference": "", "practice_trials": 0, "instructions": "Listen.", "seed": 4,
        "expected_listeners": 8
    },
    "stimuli": [
        {"system": "a", "sentence": 0, "duration_s": 1.5, "without": "u", "costs": {"rms": 2}, "sub_costs": {}}
    ],
    "rate": 16000
}"""
STORED_ANSWER = """{
    "trial": {"sentence": 0, "systems": ["b", "a"], "reference": "a", "is_practice": false},
    "values": [1], "typed": "", "seconds": 2.5
}"""
RETURNED_FILE = """{
    "format": "voice-workbench answers 1", "test": "8cbfd360f1277f979886cfd5", "name": "Simulated",
    "token": "0123456789abcdef0123456789abcdef", "order": 3, "check": "96654aff7391",
    "answers": [{"number": 0, "values": [4], "typed": "", "seconds": 2.5}]
}"""
ORDER_CHECKS = {
    "mos": "5cf49cd5ec63",
    "ab": "492a38ffaf85",
    "cmos": "492a38ffaf85",
    "abx": "f26fc5e9b6f1",
    "mushra": "e1bf1c74ba80",
    "typing": "682064319890",
}


def test_a_stored_test_and_its_answers_are_read(tmp_path):
    with tiny_project(tmp_path) as project:
        with project.database.transaction() as sql:
            sql.execute("INSERT INTO test VALUES ('key', ?)", [STORED_TEST])
            sql.execute("INSERT INTO stimulus VALUES ('key', 'a', 0, x'004000c0')")
            sql.execute("INSERT INTO listener VALUES ('key', 'Simulated', 7, '', 0)")
            sql.execute("INSERT INTO answer VALUES ('key', 'Simulated', 0, ?)", [STORED_ANSWER])
        store = ListeningStore(project)
        systems = (System("a", Source.NATURAL), System("b", Source.FOLDER, "theirs"))
        settings = {"practice_trials": 0, "instructions": "Listen.", "seed": 4, "expected_listeners": 8}
        design = Design("t", Kind.ABX, systems, ("Hello.",), **settings)
        test = ListeningTest("key", design, (Stimulus("a", 0, 1.5, "u", {"rms": 2}),), 16000)
        assert store.tests() == [test]
        assert store.audio(test, "a", 0).tolist() == [0.5, -0.5]
        assert store.listeners(test) == [Listener("Simulated", 7, included=False)]
        assert store.answers(test) == [Answer("Simulated", 0, Trial(0, ("b", "a"), "a"), (1,), "", 2.5)]


def test_a_file_from_a_page_that_was_sent_out_is_imported(store, tmp_path):
    (tmp_path / "answers.json").write_text(RETURNED_FILE)
    test = add_test(store, Kind.OPINION)
    import_returns(store, test, [tmp_path / "answers.json"])
    assert [answer.values for answer in store.answers(test)] == [(4,)]


def orders_check(kind):
    systems, sentences = tuple(System(name, Source.PRESET) for name in "abc"), tuple("ABCDEFGHI")
    design = Design("t", kind, systems, sentences, reference="a" if kind is Kind.MUSHRA else "", seed=5)
    trials = [trial for order in (0, 1, 2, 3, 119) for trial in trials_for(design, order)]
    return order_check(ListeningTest("key", design, (), 16000), trials)


@pytest.mark.parametrize("kind", Kind)
def test_a_design_gives_the_orders_that_it_always_gave(kind):
    assert orders_check(kind) == ORDER_CHECKS[kind]
