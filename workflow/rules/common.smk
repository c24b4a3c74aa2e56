PAPER_METHODS = ["grape", "symmetry", "rgrape"]
CNOT_ENSEMBLE = "results/ensembles/cnot/{method}/T{duration}.npz"
CNOT_ROW = "results/rows/cnot/{method}/T{duration}.csv"
CNOT_COLUMNS = ["duration", "method", "diamond_distance", "lower", "upper", "infidelity", "ensemble"]


wildcard_constraints:
    duration=r"[0-9.e+-]+",
    tolerance=r"[0-9.e+-]+",
    method=r"\w+",
    protocol=r"\w+",
    target=r"[A-Za-z]+",
    drift=r"[A-Z]+",
    problem=r"[\w-]+",


def over_durations(pattern, methods, durations=settings.cnot.durations):
    return [pattern.format(duration=duration, method=method) for duration in durations for method in methods]


def all_forms(table):
    return multiext(f"results/tables/{table}", ".csv", ".md", ".tex")
