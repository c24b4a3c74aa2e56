"""What the numerical claims are judged on: this run's tables, and the config that made them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rqoc_paper.claims.claim import Undecided

# Two errors that differ by less are taken to be equal.
ROUNDING = 1e-9
# Where "first order" and "second order" in the noise are judged, and how far the slope may be off.
WEAK_NOISE = (1e-4, 0.01)
SLOPE_TOLERANCE = 0.05


class Evidence:
    """`config` is this run's and `papers` the paper's, both as plain tables."""

    def __init__(
        self, tables: Mapping[str, Path], config: Mapping[str, Any], papers: Mapping[str, Any]
    ) -> None:
        self._tables, self.config, self._papers = tables, config, papers

    def table(self, name: str, *columns: str) -> pd.DataFrame:
        """A table, if the run has it with these columns."""
        if name not in self._tables:
            raise Undecided(f"needs the table {name}")
        rows = pd.read_csv(self._tables[name])
        if lacking := [column for column in columns if column not in rows]:
            raise Undecided(f"needs {' and '.join(lacking)} in the table {name}")
        return rows

    def require_budget(self, *keys: str) -> None:
        """Each "section.key" is at least what the paper's config has."""
        for key in keys:
            own, papers = self._both(key)
            if own < papers:
                raise Undecided(f"needs {key} of at least {papers}")

    def require_same(self, *keys: str) -> None:
        for key in keys:
            own, papers = self._both(key)
            if own != papers:
                raise Undecided(f"needs {key} = {papers}")

    def require_model(self) -> None:
        self.require_same("model.coupling", "model.bound")
        self.require_budget("model.steps")

    def cnot(self, table: str, values: str, columns: str | list[str] = "method") -> pd.DataFrame:
        """Values by duration from 0.5 to 0.87, if the run spans that with the paper's model and budget."""
        self.require_model()
        self.require_same("optimizer.learning_rate", "rgrape.branches")
        self.require_budget("optimizer.starts", "grape.iterations", "rgrape.rounds", "rgrape.iterations")
        pivoted = self.table(table).pivot(index="duration", columns=columns, values=values).loc[0.5:0.87]
        if len(pivoted) < 5 or pivoted.index.min() > 0.6 or pivoted.index.max() < 0.85:
            raise Undecided("needs five durations that reach from 0.6 or below to between 0.85 and 0.87")
        return pivoted

    def median_noise(self, protocol: str, low: float, high: float, table: str = "noise") -> pd.Series:
        """The median ε over the draws, for each η in a range of which the run covers a decade or more."""
        rows = self.table(table).query("protocol == @protocol and @low <= eta <= @high")
        medians = rows.groupby("eta").diamond_distance.median(skipna=False)
        if len(medians) < 2 or medians.index.max() < 9.99 * medians.index.min():
            raise Undecided(f"needs values of η a decade apart between {low:g} and {high:g}")
        return medians

    def single_qubit(self, region: str, *columns: str) -> pd.DataFrame:
        """The single-qubit searches at the points of a region, such as "bound <= 1"."""
        self.require_budget("single_qubit.iterations", "single_qubit.starts", "single_qubit.steps")
        rows = self.table("single_qubit", *columns).query(region)
        if rows.empty:
            raise Undecided(f"needs a single-qubit point with {region}")
        return rows

    def _both(self, key: str) -> tuple[Any, Any]:
        section, name = key.split(".")
        return self.config[section][name], self._papers[section][name]


def slope(values: pd.Series) -> float:
    """Of log(values) against log(index). NaN unless all values are positive."""
    if not (values > 0).all():
        return np.nan
    return float(np.polyfit(np.log(values.index), np.log(values), 1)[0])


def span(values: Any, form: str = ".3g") -> str:
    """Such as "1.03 to 24"."""
    low, high = (format(edge(np.asarray(values, dtype=float)), form) for edge in (np.min, np.max))
    return low if low == high else f"{low} to {high}"
