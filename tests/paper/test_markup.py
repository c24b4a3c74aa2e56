"""Tables as CSV, Markdown and LaTeX."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from rqoc_paper.formats.markup import latex, markdown
from rqoc_paper.formats.tables import read_csv, write_csv
from rqoc_paper.project import ROOT
from rqoc_paper.stages.summaries import format_table


@settings(derandomize=True, max_examples=50, deadline=None)
@given(
    number=st.floats(allow_nan=False), text=st.text(st.characters(codec="utf-8", exclude_categories=["Cc"]))
)
def test_csv_gives_back_every_digit_and_letter(tmp_path_factory, number, text):
    path = tmp_path_factory.getbasetemp() / "round_trip.csv"
    write_csv(path, [{"number": np.float64(number), "text": text}])
    (row,) = read_csv(path)
    assert (float(row["number"]), row["text"]) == (number, text)


def test_only_the_forms_for_people_are_rounded(tmp_path):
    paths = [tmp_path / f"table.{ending}" for ending in ("csv", "md", "tex")]
    write_csv(paths[0], [{"x": 0.123456789, "n": 1234567}])
    format_table.run(table=paths[0], markdown=paths[1], latex=paths[2])
    exact, *rounded = (path.read_text() for path in paths)
    assert "0.123456789,1234567" in exact
    assert all("0.12346 " in text and "1234567" in text for text in rounded)


def test_text_stays_text():
    assert markdown(["a"], [["|y| <b> *"]]).splitlines()[2] == r"| \|y\| \<b\> \* |"
    assert r"\textbackslash{}input\{x\} 5\% $\epsilon$$^{2}$ f\_max" in latex(
        ["a"], [[r"\input{x} 5% ε² f_max"]]
    )


def test_the_published_latex_needs_no_unicode():
    paths = list((ROOT / "results/published/tables").glob("*.tex"))
    assert paths
    assert {letter for path in paths for letter in path.read_text("utf-8") if not letter.isascii()} == set()
