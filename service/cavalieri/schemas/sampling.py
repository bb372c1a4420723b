"""The requests and replies of /v1/sampling."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import ConfigDict, Field, PlainValidator, StrictInt, TypeAdapter

from cavalieri.common.arrays import Floats
from cavalieri.common.errors import InputError
from cavalieri.common.messages import say
from cavalieri.schemas.base import (
    WHOLE,
    NonNegative,
    Notice,
    Number,
    Output,
    Positive,
    Real,
    Reply,
    Request,
    Seed,
)
from cavalieri.schemas.estimate import Confidence

MAX_CELLS = 2048 * 2048
MAX_POINTS = 100_000
DEFAULT_ALPHA = 0.5

DesignName = Literal["continuous", "discrete", "pps", "srs", "composite"]
TotalValues = Literal["counts", "amounts", "signed"]
_Row = Annotated[list[NonNegative], Field(min_length=1, fail_fast=True)]
_Rows = Annotated[list[_Row], Field(min_length=1, fail_fast=True)]
_LINE, _GRID = TypeAdapter(_Row), TypeAdapter(_Rows)
_PER_POINT = Field(min_length=1, max_length=MAX_POINTS, fail_fast=True)


def _map(value: Any) -> Floats:
    if not isinstance(value, list) or not value:
        raise InputError.at([], "Must be a list of numbers, or a list of rows.", "list_type")
    is_grid = isinstance(value[0], list)
    width = len(value[0]) if is_grid else 1
    if len(value) * width > MAX_CELLS:
        message = say(
            "The limit is {:,} cells: use one cell per field of view, not per pixel.", MAX_CELLS
        )
        raise InputError.at([], message, "too_long")
    for index, row in enumerate(value if is_grid else ()):
        if not isinstance(row, list) or len(row) != width:
            message = say(
                "Must be a list of {} numbers like the first row: make the rows equal.", width
            )
            raise InputError.at([index], message, "ragged")
    return np.array((_GRID if is_grid else _LINE).validate_python(value), dtype=float)


Map = Annotated[Floats, PlainValidator(_map, json_schema_input_type=_Row | _Rows)]
Count = Annotated[StrictInt, Field(ge=1, le=MAX_POINTS), WHOLE]
Size = Annotated[list[Count], Field(min_length=1, max_length=2)]


class MapRequest(Request):
    auxiliary: Map
    """A cheap guess at each cell's value, on any scale: a list, or a list of rows."""
    size: Size
    """[n] points on a 1D map; [n, m] for n rows with m points in each on a 2D map."""
    floor: NonNegative = 0.0
    """Added to every cell of `auxiliary`, so that none is out of reach."""
    seed: Seed | None = None
    """Makes the result repeatable. Chosen and returned when absent."""
    alpha: Annotated[Real, Field(gt=0, lt=1)] | None = None
    """For the composite design: the power of the map that is followed rows first. The rest is
    followed columns first. By default 0.5."""


class DrawRequest(MapRequest):
    """A map, and how many of its cells to measure."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "auxiliary": [[0, 1, 2, 0], [1, 6, 9, 2], [0, 3, 4, 1]],
                    "size": [2, 2],
                    "design": "discrete",
                    "floor": 0.5,
                    "seed": 1,
                }
            ]
        }
    )

    design: DesignName = "discrete"
    """`continuous`: systematic points anywhere on the map. `discrete`: systematic, whole cells.
    `composite`: like `continuous` on a 2D map, but not lined up in rows. `pps`: independent draws
    proportional to the map, with replacement. `srs`: equal chances, without replacement."""
    replicates: Count = 1
    """Independent samples of `size` points each. From 2 on, a systematic design gets an unbiased
    variance. 4 or more are recommended."""


class TotalRequest(Request):
    """What was measured at the drawn points."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {"design": "pps", "weights": [5.8, 1.3, 0.9, 1.9], "values": [4, 19, 30, 12]}
            ]
        }
    )

    design: DesignName
    """The design that the points were drawn with."""
    weights: Annotated[list[Positive], _PER_POINT]
    """The points' weights, in the order in which they were drawn."""
    values: Annotated[list[Number], _PER_POINT]
    """The value measured at each point. Give it twice for a cell drawn twice."""
    size: Size | None = None
    """As in the draw. Give it for a systematic design with one start, or the variance can be far
    too low in 2D and far too high in 1D."""
    replicates: Count = 1
    """As in the draw."""
    confidence: Confidence = 0.95
    """The level of `interval`."""
    values_are: Literal["auto", TotalValues] = "auto"
    """This decides the form of `interval`. `counts` are numbers of objects, `amounts` such as
    areas cannot be negative, and `signed` values can. `auto` takes the first that fits."""


class CompareRequest(MapRequest):
    """A pilot measured everywhere, and the map that would guide the sampling."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "values": [[0, 2, 7, 1], [4, 19, 30, 5], [0, 8, 12, 2]],
                    "auxiliary": [[0, 1, 2, 0], [1, 6, 9, 2], [0, 3, 4, 1]],
                    "size": [2, 2],
                    "floor": 0.5,
                    "seed": 1,
                }
            ]
        }
    )

    values: Map
    """The true value of every cell, in the shape of `auxiliary`."""
    draws: Annotated[StrictInt, Field(ge=2, le=10_000_000), WHOLE] | None = None
    """Simulated samples, for a map too large for the exact CE. By default 10,000, or what the
    limit allows."""


class Point(Output):
    """One place to measure."""

    index: list[int]
    """The cell, counting from 0: [row, column], so that it is `auxiliary[row][column]`; or [i]."""
    position: list[float]
    """In cells, in the order of `index`: cell i reaches from i to i + 1. The cell's centre, except
    in the continuous and composite designs."""
    weight: float
    """Multiply the value measured here by this, and add up, to estimate the sum over all cells."""


class DrawResult(Reply):
    """Where to measure."""

    design: DesignName
    """The design that was used."""
    seed: int
    """The seed that was used."""
    points: list[Point]
    """One replicate after the other, each row by row. A cell drawn twice is listed twice."""
    warnings: list[Notice]
    """What to know before using the result."""
    replicates: int
    """As requested. The weights average over them."""


class TotalResult(Reply):
    """The estimated sum over all cells."""

    total: float
    """The Horvitz-Thompson total: the sum of weight times value."""
    variance: float | None
    """Its estimated variance. null, with a warning, for a single point."""
    ce: float | None
    """The root of the variance over the total. null if either is missing or the total is 0."""
    method: str
    """The variance formula, and whether it is unbiased or an approximation."""
    warnings: list[Notice]
    """What to know before using the result."""
    standard_error: float | None
    """The root of the variance."""
    interval: Annotated[list[float], Field(min_length=2, max_length=2)] | None
    """The confidence interval of the total. It is never negative, unless the values are `signed`.
    null if the variance is, and where values that are not counts are all 0."""
    confidence: float
    """Its level."""
    values_are: TotalValues
    """What the values were taken to be."""


class Precision(Output):
    """How one design does on the pilot."""

    mean: float
    """The expected estimate. It is below the total if the map hides cells that have a value."""
    ce: float
    """The root of the mean squared error, over the total."""
    ce_se: float
    """The standard error of a simulated `ce`; 0 for an exact one."""
    method: Literal["exact", "simulated"]
    """How `ce` was found."""


class Designs(Output):
    """A precision per design."""

    continuous: Precision
    """Systematic. On one map it picks the same cells as `discrete`."""
    discrete: Precision
    """Systematic, whole cells."""
    pps: Precision
    """Independent draws proportional to the map."""
    srs: Precision
    """Equal chances without replacement, of at most all cells."""
    composite: Precision | None = Field(default=None, exclude_if=lambda value: value is None)
    """Systematic, and not lined up in rows. Left out for a 1D map, and with a warning where it is
    too much work."""


class CompareResult(Reply):
    """Each design's precision on the pilot."""

    total: float
    """The sum of `values`."""
    seed: int
    """The seed that was used."""
    designs: Designs
    """The designs side by side."""
    warnings: list[Notice]
    """What to know before using the result."""
