"""Numbers in the docs and in a manuscript."""

import json

import pytest

from rqoc.model.errors import InputError
from rqoc_paper.formats.quoting import latex_macros, with_numbers
from rqoc_paper.project import MANIFEST
from rqoc_paper.snapshot.publishing import NUMBERS, publish

NAMED = {"gain": "20", "least": "1.2e-5", "absent": ""}


def test_only_the_marked_numbers_change():
    text = "From 3 to **4.5<!--n:gain-->**, 1-7<!--n:gain-->× (-2e-3<!--n:least-->); write `1<!--n:name-->`."
    right = (
        "From 3 to **20<!--n:gain-->**, 1-20<!--n:gain-->× (1.2e-5<!--n:least-->); write `1<!--n:name-->`."
    )
    assert with_numbers(text, NAMED) == right == with_numbers(right, NAMED)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1<!--n:gian-->", "gain"), ("1 <!--n:gain-->", "directly"), ("1<!--n:absent-->", "does not give")],
)
def test_a_bad_marker_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        with_numbers(text, NAMED)


def test_macros_have_letters_only():
    macros = latex_macros([{"name": "least_error", "value": "1.2e-5"}, {"name": "absent", "value": ""}])
    assert macros.splitlines()[1:] == [r"\newcommand{\rqocLeastError}{\ensuremath{1.2\times10^{-5}}}"]
    with pytest.raises(InputError, match="fig2"):
        latex_macros([{"name": "fig2", "value": "1"}])


def test_publishing_refreshes_the_pages(tmp_path):
    for name, text in {
        NUMBERS: "name,value\ngain,20\n",
        MANIFEST: json.dumps({"config": {}, "sha256": {NUMBERS: ""}}),
        "docs/page.md": "A 14<!--n:gain-->-fold gain.\n",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    publish(tmp_path, tmp_path)
    assert (tmp_path / "docs/page.md").read_text() == "A 20<!--n:gain-->-fold gain.\n"
