import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from workbench.errors import FileError
from workbench.formats.ratings import Rating, Ratings, read_ratings, write_ratings
from workbench.listening.analysis.results import Results
from workbench.listening.analysis.summary import summarise

HEADER = "listener,sentence,system,score\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8"):
        (tmp_path / "ratings.csv").write_bytes(text.encode(encoding))
        return read_ratings(tmp_path / "ratings.csv")

    return read_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        HEADER + "Zoë,s1,old,3.5\nZoë,s1,new,4\n",
        "My test;;;\r\n;;;\r\nRating (1-5);Condition;Participant ID;Item\r\n3,5;old;Zoë;s1\r\n;;;\r\n4;new;Zoë;s1\r\n",
        "session_test_id,name,session_uuid,trial_id,rating_stimulus,rating_score,rating_time\n"
        "t,x,Zoë,s1,old,3.5,9\nt,x,Zoë,s1,new,4,9\n",
        "Listener\tSentence\told\tnew\tMean\tComment\nZoë\ts1\t3.5\t4\t3.75\tfine\n",
        HEADER + "Zoë,s1,old,3.5\n" + HEADER + "Zoë,s1,new,4 - Good\n",
    ],
)
def test_forms_that_spreadsheets_save(read, text, encoding):
    assert read(text, encoding).rows == (Rating("Zoë", "s1", "old", 3.5), Rating("Zoë", "s1", "new", 4))


def test_empty_scores_and_other_spellings_are_reported(read):
    ratings = read(HEADER + "a,1,old,3\na,2,old,N/A\na,3,old,\nb,1,OLD.,2\n")
    assert [each.system for each in ratings.rows] == ["old", "old"]
    text = Results(summarise(ratings)).as_text()
    assert "2 empty scores" in text
    assert "'OLD.' for 'old'" in text


def test_another_tools_hidden_reference_is_screened(read):
    ratings = read(HEADER + "a,1,reference,100\na,1,C1,50\nb,1,reference,40\nb,1,C1,90\n")
    assert [each.included for each in summarise(ratings).listeners] == [True, False]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + "a,1,x,3\nTotal,,,3\n", "line 3: .*totals"),
        (HEADER + "a,1,x,3\n,,,3\n", "line 3: the listener is missing"),
        (HEADER + "a,1,x,good\n", "line 2: 'good' is not a score"),
        (HEADER + "a,1,x,1e999\n", "line 2: .* not a score"),
        (HEADER + "a,1,x,3,5\n", "line 2: more cells"),
        ("listener,sentence,score\na,1,3\n", "line 1: no column is named system"),
        ("listener,sentence,system,score,Score\na,1,x,3,4\n", "2 score columns"),
        ("listener,sentence,system,score,kind\na,1,x,1,ab\n", "line 2: the versus"),
        (HEADER + "".join(f"a,1,x{at},3\n" for at in range(61)), "the limit is 60"),
        (HEADER, "no scores"),
        ("", "is empty"),
    ],
)
def test_junk_is_refused_with_its_line(read, text, cause):
    with pytest.raises(FileError, match=cause):
        read(text)


def test_names_and_typed_answers_stay_text(tmp_path):
    rating = Rating("@me", "1", "+x", 50, typed='=HYPERLINK("x")')
    write_ratings(tmp_path / "out.csv", Ratings((rating,), "typing"), {"@me": True})
    line = (tmp_path / "out.csv").read_text("utf-8").splitlines()[1]
    assert line.startswith("'@me,1,'+x,50,")
    assert line.endswith('''"'=HYPERLINK(""x"")"''')


NAMES, SCORES = st.sampled_from("abcdef"), st.sampled_from(["0", "1", "-1", "", "0.1", "1e9", "1e-300", "95"])


@settings(max_examples=150)
@given(
    kind=st.sampled_from(["", "mos", "ab", "abx", "cmos", "mushra", "typing"]),
    rows=st.lists(st.tuples(NAMES, NAMES, st.sampled_from(["x", "y", "reference"]), SCORES), max_size=25),
    junk=st.just("") | st.text(',;"\n\t1a=', max_size=6),
    place=st.integers(0, 400),
)
def test_any_file_is_refused_or_gives_valid_json(common_folder, kind, rows, junk, place):
    text = "listener,sentence,system,score,kind,versus\n" + "".join(f"{','.join(row)},{kind},z\n" for row in rows)
    path = common_folder / "fuzzed-ratings.csv"
    path.write_text(text[:place] + junk + text[place:])
    with suppress(FileError):
        results = Results(summarise(read_ratings(path)))
        assert results.as_text()
        for pair in json.loads(json.dumps(results.as_json(), allow_nan=False))["pairs"]:
            assert pair["p"] is None or 0 <= pair["p"] <= 1
