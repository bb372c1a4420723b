"""The request and reply of /v1/design/specimens."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from cavalieri.common.errors import InputError
from cavalieri.common.messages import Share, say
from cavalieri.schemas.base import MessageText, Notice, Output, Real, Reply, Request

Scatter = Literal["constant_sd", "constant_cv"]


class SpecimensRequest(Request):
    """A difference to detect between two conditions, by a two-sided t test."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"cv": 0.12, "ce": 0.05, "difference": 0.15}]}
    )

    cv: Annotated[Real, Field(ge=0, le=2)]
    """Standard deviation of the true volumes within a condition, over their mean: 0.12 for 12%."""
    ce: Annotated[Real, Field(ge=0, lt=1)]
    """The coefficient of error of each specimen's volume, as a fraction."""
    difference: Annotated[Real, Field(gt=-1, le=4)]
    """The difference to detect, over the control's mean: 0.15 for an increase of 15%. Its sign
    matters only with `scatter: "constant_cv"`."""
    power: Annotated[Real, Field(ge=0.5, le=0.9999)] = 0.8
    """The chance of detecting it."""
    alpha: Annotated[Real, Field(ge=1e-8, lt=0.5)] = 0.05
    """The level of the test."""
    scatter: Scatter = "constant_sd"
    """`constant_sd`: both conditions have the control's standard deviation. `constant_cv`: both
    have the same CV, so the larger volumes scatter more, and the test is Welch's."""

    @model_validator(mode="after")
    def _testable(self) -> Self:
        if not self.difference:
            message = say(
                "Give the smallest difference that matters, such as {} for 15%.", Share(0.15)
            )
            raise InputError.at(["difference"], message, "out_of_range")
        if not (self.cv or self.ce):
            message = say(
                "With `ce` 0 too, nothing varies: give the CV, such as {} for 12%.", Share(0.12)
            )
            raise InputError.at(["cv"], message, "out_of_range")
        return self


class SpecimensRow(Output):
    """The same study with another CE."""

    ce: float
    """Of each specimen's volume."""
    specimens: int
    """Per condition."""


class SpecimensResult(Reply):
    """How many specimens a difference needs."""

    specimens: int
    """Per condition: the fewest that reach the power."""
    power: float
    """The power that they reach."""
    sampling_share: float
    """The share of the variance between measured volumes that is due to the CE."""
    by_ce: list[SpecimensRow]
    """By rising CE: 0, some usual ones, and the one requested."""
    advice: MessageText
    """Says whether more sections would save specimens, and which scatter was assumed."""
    warnings: list[Notice]
    """What to know before using the result."""
    scatter: Scatter
    """The scatter that was assumed."""
    cv: float
    """As requested."""
    ce: float
    """As requested."""
    difference: float
    """As requested."""
