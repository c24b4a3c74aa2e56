"""The paper's four branches: the twirl over {I, Z1}, each paired with its time reversal by X2."""

from pathlib import Path

from rqoc.files.ensemble_file import load_ensemble, save_ensemble
from rqoc.model.ensemble import Ensemble
from rqoc.model.paulis import pauli
from rqoc.symmetry.ensembles import pair_with_time_reversal, twirl


def run(*, pulse: Path, ensemble: Path) -> None:
    single = load_ensemble(pulse)
    four = pair_with_time_reversal(twirl(single, [pauli("II"), pauli("ZI")]), [pauli("IX")])
    metadata = {key: four.metadata[key] for key in ("method", "seed", "converged")}
    save_ensemble(
        Ensemble(four.problem, four.amplitudes, four.probabilities, metadata, single=single.amplitudes[0]),
        ensemble,
    )
