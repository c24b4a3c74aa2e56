from pathlib import Path

import matplotlib
import numpy as np
import pytest

import rqoc
from rqoc.plots.pulses import plot_ensemble
from rqoc.plots.style import save_figure


def test_version_and_bare_command(run):
    assert run("--version").out == f"rqoc {rqoc.__version__}\n"
    assert "min-time" in run("").prose


def test_every_example_is_a_valid_problem(run):
    names = run("example --json").json["examples"]
    assert {"cnot", "single_qubit", "transmon", "transmon_smooth", "two_transmons"} <= set(names)
    for name in names:
        assert name in run("example").out
        assert run(f"example {name} -o qubit.yaml --force").status == 0
        assert Path("qubit.yaml").read_text(encoding="utf-8") == run(f"example {name}").out
        rqoc.load_problem("qubit.yaml")


def test_symmetries_give_their_change_of_pulse(run):
    record = run("symmetries qubit.yaml --json").json
    assert (record["order"], record["branches"], record["surviving_errors"]) == (8, 4, [])
    flip = next(
        each for each in record["elements"] if (each["operator"], each["kind"]) == ("Z1", "conjugation")
    )
    assert (flip["pulse"], flip["matrix"], flip["reverses_time"]) == ("f → -f", [[-1]], False)
    assert run("symmetries gate.npz").out == run("symmetries qubit.yaml").out


def test_one_sided_bound_offers_no_sign_flip(run, edit):
    edit("bound: 1}", "bound: [0, 1]}")
    prose = run("symmetries qubit.yaml").prose
    assert "-f" not in prose and "at most 2 distinct branches" in prose


def test_errors_that_no_symmetry_cancels_are_named(run, edit):
    # A symmetry that turned an excess rotation about Z into a deficit would change this target.
    edit("target: Y", "target: T")
    assert run("symmetries qubit.yaml --json").json["surviving_errors"] == ["Z1"]
    assert "survive their mixture at first order: Z1." in run("symmetries qubit.yaml").prose


def test_no_symmetry_is_a_normal_result(run, edit):
    edit("target: Y", "target: {X1: 0.36, Y1: 0.48, Z1: 0.8}")
    assert "No symmetry was found" in run("symmetries qubit.yaml").prose


def test_schedule_is_seeded_and_the_same_in_every_form(run):
    line = "sample gate.npz --shots 2000 --seed 3"
    record, text = run(f"{line} --json").json, run(line).out
    assert run(f"{line} -o shots.csv").status == 0
    assert Path("shots.csv").read_text() == text != run(f"{line} --seed 4").out
    assert np.loadtxt("shots.csv", delimiter=",", skiprows=1)[:, 1].tolist() == record["schedule"]
    assert np.divide(record["counts"], 2000) == pytest.approx(record["probabilities"], abs=0.05)


def test_export_format_follows_the_option_and_then_the_name(run):
    assert run("export gate.npz -o a.QASM --json").json["format"] == "openqasm"
    assert run("export gate.npz -o b.txt --format openqasm").status == 0
    assert Path("a.QASM").read_text() == Path("b.txt").read_text()
    assert run("export gate.npz -o c.qasm --format csv").status == 0
    assert Path("c.qasm/manifest.json").exists()


def test_export_warns_of_a_broken_limit(run):
    rqoc.save_ensemble(rqoc.Ensemble(rqoc.load_problem("qubit.yaml"), np.full((8, 1), 2)), "own.npz")
    outcome = run("export own.npz -o pulses")
    assert outcome.status == 0 and "above its bound" in outcome.err


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_plot_has_the_same_bytes_under_any_settings(run, suffix, mark):
    assert run(f"plot gate.npz -o a.{suffix} --json").json["format"] == suffix
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True, "savefig.bbox": "tight"}):
        assert run(f"plot gate.npz -o b.{suffix}").err == ""
    data = Path(f"a.{suffix}").read_bytes()
    assert data.startswith(mark) and data == Path(f"b.{suffix}").read_bytes()
    assert b"CreationDate" not in data and b"dc:date" not in data


def test_names_in_a_plot_stay_text():
    problem = rqoc.Problem(np.eye(2), {r"$\bad{$": rqoc.pauli("X")}, np.eye(2), 1, 2, time_unit="$_$")
    # As formulas, neither would parse.
    save_figure(plot_ensemble(rqoc.Ensemble(problem, np.zeros((2, 1)))), "names.png")


def test_plot_of_many_branches_shows_the_likeliest():
    weights = np.arange(1, 21) / 210
    figure = plot_ensemble(rqoc.Ensemble(rqoc.load_problem("qubit.yaml"), np.zeros((20, 8, 1)), weights))
    assert [axes.get_title().split(",")[0] for axes in figure.axes] == [f"branch {k}" for k in range(12, 20)]
    assert "8 likeliest of 20" in figure.get_suptitle()
