"""The pipeline's config. The defaults are the paper's run, and `config/config.yaml` spells them out."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from rqoc.files.schema import Section


def _distinct(values: tuple[Any, ...]) -> tuple[Any, ...]:
    if not values:
        raise ValueError("expected at least one value")
    if repeated := [value for value in values if values.count(value) > 1]:
        raise ValueError(f"{repeated[0]} is listed twice; list it once")
    return tuple(sorted(values))


def _even(value: int) -> int:
    if value % 2:
        raise ValueError(f"the two-bang pulse switches halfway, so this must be even; got {value}")
    return value


Positive = Annotated[float, Field(gt=0, le=1000)]
Fraction = Annotated[float, Field(gt=0, lt=1)]
Weak = Annotated[float, Field(gt=0, le=1)]
Tolerance = Annotated[float, Field(ge=1e-9, lt=1)]
Count = Annotated[int, Field(ge=1, le=10_000_000)]
Few = Annotated[int, Field(ge=1, le=1000)]
Grid = Annotated[tuple[Positive, ...], AfterValidator(_distinct)]
Tolerances = Annotated[tuple[Tolerance, ...], AfterValidator(_distinct)]


def papers(default: Any, meaning: str) -> Any:
    return Field(default, description=meaning, json_schema_extra={"origin": "paper"})


def ours(default: Any, meaning: str) -> Any:
    return Field(default, description=meaning, json_schema_extra={"origin": "ours"})


class Model(Section):
    coupling: Positive = papers(1.0, "J, the strength of the ZZ drift")
    bound: Positive = papers(10.0, "f_max, the bound on each control")
    steps: Few = ours(40, "time steps of a pulse")


class Cnot(Section):
    durations: Grid = ours(
        (0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.78, 0.8, 0.83, 0.85, 0.86, 0.87), "gate times T of Fig. 2(c)"
    )
    shown_duration: Positive = ours(0.7, "T of Fig. 2(a, b) and Fig. S1")
    fixed_phase_duration: Positive = ours(0.8, "T at which R-GRAPE is aimed at one fixed global phase")


class Optimizer(Section):
    cost: Literal["printed", "aligned"] = papers("printed", "cost of GRAPE and R-GRAPE")
    starts: Few = papers(5, "random starts, of which the lowest cost is kept")
    learning_rate: Fraction = ours(0.03, "Adam's first step as a share of f_max, with cosine decay")


class Grape(Section):
    iterations: Count = papers(30_000, "GRAPE iterations")


class Rgrape(Section):
    branches: Few = papers(4, "M, branches")
    rounds: Few = papers(30, "S, updates of the probabilities")
    iterations: Count = papers(1000, "K, control steps in each round")


class Observables(Section):
    shots: Count = papers(10_000, "shots for one estimate")
    repeats: Few = ours(100, "estimates, whose mean error is shown")


class SingleQubit(Section):
    bounds: Annotated[tuple[Weak, ...], AfterValidator(_distinct)] = ours(
        (0.25, 0.5, 1.0), "f_max of the grid within the theorems' hypotheses"
    )
    angles: Annotated[tuple[Fraction, ...], AfterValidator(_distinct)] = ours(
        (0.3, 0.5, 0.7, 0.8, 0.9, 0.99), "ΩT/π of that grid"
    )
    beyond: tuple[tuple[Positive, Positive], ...] = ours(
        ((0.5, 1.02), (1.0, 1.02), (2.0, 0.4), (2.0, 0.57), (2.0, 0.7), (2.0, 0.99)),
        "points (f_max, ΩT/π) outside the hypotheses",
    )
    steps: Annotated[Few, AfterValidator(_even)] = ours(100, "time steps of a pulse")
    iterations: Count = ours(3000, "iterations of GRAPE and of R-GRAPE")
    starts: Few = ours(5, "random starts")


class Speedup(Section):
    bound: Weak = ours(1.0, "f_max of Fig. 1 and of the table of times")
    shown_angle: Fraction = ours(0.8, "ΩT/π of Fig. 1")
    tolerances: Tolerances = ours((1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3), "errors ε of the table of times")


class Inequalities(Section):
    samples: Count = ours(400, "random ensembles; the candidate pulses are 100 times as many")


class Noise(Section):
    reference_duration: Positive = ours(1.1, "T of the exact CNOT of Fig. 3")
    pulse_width: Positive = ours(0.15707963267948966, "τ_p = π/20, the length of a π pulse")
    etas: Grid = ours((1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1), "noise strengths η")
    draws: Few = ours(15, "draws of the six coefficients v, each uniform on [0, 1]")
    widths: Grid = ours((0.02, 0.05, 0.1, 0.2), "values of τ_p for the η²τ_p² scaling")


class Best(Section):
    branches: Few = ours(4, "branches of rqoc.optimize")
    starts: Few = ours(64, "its random starts")
    two_branch_durations: Grid = ours((0.5, 0.7, 0.8, 0.86), "T at which two branches are tried too")


class Gate(Section):
    target: Literal["CNOT", "CZ", "iSWAP", "SWAP"]
    drift: Literal["ZZ", "XY"]
    duration: Positive


class Gates(Section):
    cases: Annotated[tuple[Gate, ...], Field(min_length=1)] = ours(
        (
            Gate(target="CZ", drift="ZZ", duration=0.75),
            Gate(target="iSWAP", drift="ZZ", duration=1.6),
            Gate(target="SWAP", drift="ZZ", duration=2.3),
            Gate(target="CNOT", drift="XY", duration=0.8),
        ),
        "other gates, just short of their speed limits; XY is the drift J(XX + YY)",
    )
    starts: Few = ours(64, "random starts")


class Robust(Section):
    duration: Positive = ours(1.6, "T of the noise-robust ensembles")
    branches: Few = ours(6, "their branches")
    starts: Annotated[int, Field(ge=0, le=1000)] = ours(4, "random starts; a single pulse gets twice as many")


class MinTime(Section):
    systems: Annotated[tuple[Literal["cnot", "single_qubit"], ...], AfterValidator(_distinct)] = ours(
        ("cnot", "single_qubit"), "models whose shortest T is searched"
    )
    tolerances: Tolerances = ours((1e-4, 1e-3, 0.01), "errors ε for which the shortest T is searched")
    starts: Few = ours(4, "random starts at each T")


class Settings(Section):
    output_dir: Annotated[str, Field(min_length=1)] = "."
    seed: Annotated[int, Field(ge=0)] = ours(0, "root of every random draw")
    model: Model = Model()
    cnot: Cnot = Cnot()
    optimizer: Optimizer = Optimizer()
    grape: Grape = Grape()
    rgrape: Rgrape = Rgrape()
    observables: Observables = Observables()
    single_qubit: SingleQubit = SingleQubit()
    speedup: Speedup = Speedup()
    inequalities: Inequalities = Inequalities()
    noise: Noise = Noise()
    best: Best = Best()
    gates: Gates = Gates()
    robust: Robust = Robust()
    min_time: MinTime = MinTime()

    def is_papers(self) -> bool:
        """Whether this is the paper's run, with whatever seed and folder."""
        return self == Settings(output_dir=self.output_dir, seed=self.seed)

    def portable(self) -> dict[str, Any]:
        """All that decides the results, which the folder does not."""
        return self.model_dump(mode="json", exclude={"output_dir"})
