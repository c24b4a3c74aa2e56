"""The paper's four branches: the twirl over {I, Z1}, each paired with its time reversal by X2."""

from pathlib import Path

from rqoc.files.ensemble_file import load_ensemble, save_ensemble
from rqoc.model.ensemble import Ensemble
from rqoc.model.paulis import pauli
from rqoc.symmetry.ensembles import pair_with_time_reversal, twirl


def run(inputs: list[Path], outputs: list[Path], **_: str) -> None:
    pulse = load_ensemble(inputs[0])
    four = pair_with_time_reversal(twirl(pulse, [pauli("II"), pauli("ZI")]), [pauli("IX")])
    metadata = {key: four.metadata[key] for key in ("method", "seed", "converged")}
    save_ensemble(
        Ensemble(four.problem, four.amplitudes, four.probabilities, metadata, single=pulse.amplitudes[0]),
        outputs[0],
    )
