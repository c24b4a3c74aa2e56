"""Randomized quantum optimal control: pulse ensembles with a certified diamond distance.

The names here are the public interface. Each is imported on first use, so that `rqoc --help` is quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rqoc.dynamics.propagation import cost_and_gradient as cost_and_gradient
    from rqoc.dynamics.propagation import propagate as propagate
    from rqoc.files.ensemble_file import load_ensemble as load_ensemble
    from rqoc.files.ensemble_file import save_ensemble as save_ensemble
    from rqoc.files.export_csv import export_csv as export_csv
    from rqoc.files.export_qasm import export_openqasm as export_openqasm
    from rqoc.files.problem_file import load_problem as load_problem
    from rqoc.files.pulse_file import load_pulse as load_pulse
    from rqoc.metrics.diamond import diamond_distance as diamond_distance
    from rqoc.metrics.distance import Distance as Distance
    from rqoc.metrics.evaluation import Evaluation as Evaluation
    from rqoc.metrics.generator import error_components as error_components
    from rqoc.metrics.generator import error_generator as error_generator
    from rqoc.metrics.observables import expectation as expectation
    from rqoc.metrics.observables import sample_observable as sample_observable
    from rqoc.metrics.sdp import channel_distance as channel_distance
    from rqoc.model.ensemble import Ensemble as Ensemble
    from rqoc.model.errors import InputError as InputError
    from rqoc.model.errors import InputNotice as InputNotice
    from rqoc.model.errors import SolverError as SolverError
    from rqoc.model.errors import SymmetryError as SymmetryError
    from rqoc.model.paulis import pauli as pauli
    from rqoc.model.problem import Problem as Problem
    from rqoc.noise.boundary import boundary_twirl as boundary_twirl
    from rqoc.noise.decoherence import evaluate as evaluate
    from rqoc.noise.response import noise_generator as noise_generator
    from rqoc.noise.response import noise_sensitivity as noise_sensitivity
    from rqoc.noise.response import perturbed as perturbed
    from rqoc.optimization.min_time import minimum_time as minimum_time
    from rqoc.optimization.optimize import optimize as optimize
    from rqoc.optimization.result import Result as Result
    from rqoc.optimization.rgrape import grape as grape
    from rqoc.optimization.rgrape import rgrape as rgrape
    from rqoc.optimization.search import Progress as Progress
    from rqoc.symmetry.ensembles import pair_with_time_reversal as pair_with_time_reversal
    from rqoc.symmetry.ensembles import twirl as twirl
    from rqoc.symmetry.group import SymmetryGroup as SymmetryGroup
    from rqoc.symmetry.group import find_symmetries as find_symmetries
    from rqoc.symmetry.transformation import Symmetry as Symmetry
    from rqoc.symmetry.transformation import derive_symmetry as derive_symmetry

_HOMES = {
    "dynamics.propagation": ["cost_and_gradient", "propagate"],
    "files.ensemble_file": ["load_ensemble", "save_ensemble"],
    "files.export_csv": ["export_csv"],
    "files.export_qasm": ["export_openqasm"],
    "files.problem_file": ["load_problem"],
    "files.pulse_file": ["load_pulse"],
    "metrics.diamond": ["diamond_distance"],
    "metrics.distance": ["Distance"],
    "metrics.evaluation": ["Evaluation"],
    "metrics.generator": ["error_components", "error_generator"],
    "metrics.observables": ["expectation", "sample_observable"],
    "metrics.sdp": ["channel_distance"],
    "model.ensemble": ["Ensemble"],
    "model.errors": ["InputError", "InputNotice", "SolverError", "SymmetryError"],
    "model.paulis": ["pauli"],
    "model.problem": ["Problem"],
    "noise.boundary": ["boundary_twirl"],
    "noise.decoherence": ["evaluate"],
    "noise.response": ["noise_generator", "noise_sensitivity", "perturbed"],
    "optimization.min_time": ["minimum_time"],
    "optimization.optimize": ["optimize"],
    "optimization.result": ["Result"],
    "optimization.rgrape": ["grape", "rgrape"],
    "optimization.search": ["Progress"],
    "symmetry.ensembles": ["pair_with_time_reversal", "twirl"],
    "symmetry.group": ["SymmetryGroup", "find_symmetries"],
    "symmetry.transformation": ["Symmetry", "derive_symmetry"],
}
__all__ = [name for names in _HOMES.values() for name in names]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("rqoc")
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(importlib.import_module(f"rqoc.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'rqoc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
