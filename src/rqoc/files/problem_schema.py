"""The keys of a problem file. Operators are left as written, since reading them needs the sites."""

import math
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationError, ValidatorFunctionWrapHandler, field_validator

from rqoc.files.schema import Section
from rqoc.files.units import frequency_unit
from rqoc.model import limits

MAX_DURATIONS = 1000

Positive = Annotated[float, Field(gt=0)]


def _not_empty(value: Any) -> Any:
    if value is None:
        raise ValueError("has no value; give one, or leave the key out")
    return value


# Taking a forgotten value for the default would silently drop 2π, or a limit of the hardware.
_FILLED = BeforeValidator(_not_empty)


class ControlSection(Section):
    operator: Any
    bound: Annotated[Positive | tuple[float | None, float | None] | None, _FILLED] = None
    slew: Annotated[Positive | None, _FILLED] = None

    @field_validator("bound", mode="wrap")
    @classmethod
    def _name_both_forms(cls, value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        try:
            return handler(value)
        except ValidationError:
            written = list(value) if isinstance(value, tuple) else value
            raise ValueError(
                f"expected a finite number above 0, or [low, high], got {written!r:.60}; write numbers "
                "with a decimal point and no unit, or leave the key out for no bound"
            ) from None


class PairSection(Section):
    controls: list[str | int] = Field(min_length=2, max_length=2)
    bound: Positive


class SweepSection(Section):
    durations: Annotated[list[Positive], Field(min_length=1, max_length=MAX_DURATIONS)] | None = None
    branches: int = Field(default=4, ge=1, le=limits.MAX_BRANCHES)

    @field_validator("durations")
    @classmethod
    def _all_different(cls, durations: list[float] | None) -> list[float] | None:
        for duration in durations or []:
            if durations and durations.count(duration) > 1:
                raise ValueError(f"{duration:g} is listed twice; list it once, with a decimal point")
        return durations


class ProblemSection(Section):
    units: Annotated[str | None, _FILLED] = None
    dims: Annotated[list[Annotated[int, Field(ge=2)]], Field(min_length=1)] | None = None
    drift: Any = 0
    controls: dict[str, ControlSection] = Field(min_length=1, max_length=limits.MAX_CONTROLS)
    target: Any
    subspace: list[int] | None = None
    duration: Positive
    steps: int
    pair_bounds: list[PairSection] = Field(default=[])
    zero_ends: bool = False
    noise: list[Any] = Field(default=[], max_length=limits.MAX_CONTROLS)
    sweep: SweepSection = SweepSection()

    @field_validator("units")
    @classmethod
    def _known_unit(cls, units: str) -> str:
        return frequency_unit(units)

    @field_validator("dims")
    @classmethod
    def _small_enough(cls, dims: list[int] | None) -> list[int] | None:
        # With two levels or more on each site, a long list is past the limit well before its end.
        if dims and math.prod(dims[: limits.MAX_DIMENSION]) > limits.MAX_DIMENSION:
            raise ValueError(
                f"past the limit of dimension {limits.MAX_DIMENSION}; keep fewer sites or levels"
            )
        return dims

    def operators(self) -> dict[str, Any]:
        """Every term of the Hamiltonian as written, by its key."""
        return {
            "drift": self.drift,
            **{f"controls.{name}.operator": control.operator for name, control in self.controls.items()},
            **{f"noise[{index}]": operator for index, operator in enumerate(self.noise)},
        }


class CollapseSection(Section):
    operator: Any
    rate: float = Field(default=1.0, ge=0)
