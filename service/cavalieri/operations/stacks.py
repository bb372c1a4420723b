"""From a request to a stack that can be computed, or the reason why not."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import frexp, fsum, ldexp

from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_SECTIONS, MIN_SCALE, too_small
from cavalieri.common.messages import say
from cavalieri.common.units import parse_unit
from cavalieri.estimation.arrangement import ROUNDING, Arrangement, arrange
from cavalieri.estimation.sections import Scenario
from cavalieri.estimation.slips import find_slips
from cavalieri.operations.stack_fields import (
    SAME_PLACE,
    check_faces,
    check_thickness,
    listed_values,
    measured_with_error,
    ordered_gaps,
    same_length,
    stated_noise,
    too_wide,
)
from cavalieri.schemas.estimate import ErrorKind, ErrorModel, EstimateRequest, Units

_UNSTATED = ErrorModel()
_FACES = {"none": (False, False), "low": (True, False), "high": (False, True), "both": (True, True)}


@dataclass(slots=True)
class Stack:
    """A valid request, in order of position."""

    request: EstimateRequest
    arrangement: Arrangement
    scenario: Scenario
    values: list[float]
    """The measured areas or counts."""
    indices: Sequence[int]
    """Where each of them stands in the request."""
    slips: list[int]
    """Which of them are far out of line with their neighbours, the worst first."""
    given_ends: tuple[bool, bool]
    """Whether the low and the high end are known, as a cut face's or an end slab's is."""
    scale: float
    """A power of two near the largest, so that dividing by it loses nothing."""
    noise: list[float] | None
    infers_noise: bool
    kind: ErrorKind
    dropout: float
    spacing_cv: float
    position_error: float
    volume_scale: float
    """An area of `scale` times the spacing, in `unit`."""
    unit: str | None

    @property
    def noise_stated(self) -> bool:
        return self.noise is not None or bool(self.request.area_error)


def prepare(request: EstimateRequest) -> Stack:
    """Check a request's fields against each other, and return its stack in order of position."""
    field, listed = listed_values(request)
    order, gaps = ordered_gaps(request, field, len(listed))
    if request.noise_variances is not None:
        same_length("noise_variances", len(request.noise_variances), len(listed), field)
    arrangement = arrange([listed[i] for i in order], gaps, request.spacing)
    if len(arrangement.indices) + arrangement.lost > MAX_SECTIONS:
        raise too_wide()
    indices = (
        order if len(arrangement.indices) == len(order) else [order[k] for k in arrangement.indices]
    )
    values = [listed[i] or 0.0 for i in indices]
    scale = ldexp(1.0, frexp(max(values))[1])
    area = scale * (request.area_per_point or 1.0)
    if min(area, scale) < MIN_SCALE:
        raise too_small(field)

    stated = request.error_model or _UNSTATED
    slabs = request.closed_ends == "slabs"
    if slabs:
        # The object stops short of an empty slab's end, a lost slab shows nothing of its end, and
        # two slabs show no bend to judge the error by. Such ends are as good as open.
        enough = len(values) >= 3
        given_ends = enough and bool(listed[order[0]]), enough and bool(listed[order[-1]])
    else:
        given_ends = _FACES[request.closed_ends]
    closed = True in given_ends
    if closed:
        check_faces(request, field, order, listed)
    if request.overprojection and request.overprojection > arrangement.spacing:
        check_thickness(request.overprojection / arrangement.spacing, values)
    noise = stated_noise(request, indices, values)
    smoothness = None if isinstance(request.smoothness, str) else request.smoothness
    unstated = request.area_error is None and request.noise_variances is None
    position_error = (request.position_error or 0.0) / arrangement.spacing
    hidden_error = bool(stated.spacing_cv and _nominal(arrangement, stated.spacing_cv))
    if not gaps and stated.spacing_cv is None and stated.kind in ("perturbed", "cumulative"):
        message = say("Say how uneven the {} gaps are, or give measured `positions`.", stated.kind)
        raise InputError.at(["error_model", "spacing_cv"], message, "missing")
    scenario = Scenario(
        smoothness=smoothness,
        order=request.order,
        smooth_and_perturbed=(smoothness or 0) >= 2 and stated.kind == "perturbed",
        measured=bool(gaps),
        spacing_known=arrangement.spacing_known or hidden_error,
        hidden_error=hidden_error,
        cv_known=stated.spacing_cv is not None,
        dropout_known=stated.dropout is not None,
        lost=arrangement.lost > 0,
        position_error=measured_with_error(request, arrangement),
        error_shows=position_error > SAME_PLACE
        and not (hidden_error or _nominal(arrangement, position_error)),
        closed=closed,
        slabs=slabs and closed,
    )
    unit, factor = volume_unit(request.units)
    return Stack(
        request,
        arrangement,
        scenario,
        values,
        indices,
        find_slips(values, noise),
        given_ends,
        scale,
        noise,
        unstated and smoothness is None,
        stated.kind,
        arrangement.lost_share if stated.dropout is None else stated.dropout,
        stated.spacing_cv or 0.0,
        position_error,
        area * arrangement.spacing * factor,
        unit,
    )


def volume_unit(units: Units | None) -> tuple[str | None, float]:
    """Return the unit of the volume, and the factor that takes area times length to it."""
    if units is None:
        return None, 1.0
    length, area, volume = (parse_unit(u or "") for u in (units.length, units.area, units.volume))
    base = area or length
    if base is None:
        return None, 1.0
    length = length or base.with_dimension(1)
    volume = volume or base.with_dimension(3)
    exponent = base.with_dimension(2).exponent + length.exponent - volume.exponent
    return volume.name, 10.0 ** round(exponent, 15)  # an inch's exponent is not whole


def _nominal(arrangement: Arrangement, stated_cv: float) -> bool:
    """Tell whether the gaps vary so much less than stated that they must be the intended ones.

    By chance, five measured gaps stay below a quarter of their CV once in 400 stacks.
    """
    errors = [gap - step for gap, step in zip(arrangement.gaps, arrangement.steps, strict=True)][
        1:-1
    ]
    share = 0.25 if len(errors) >= 5 else 0.01
    return (
        fsum(error * error for error in errors) <= len(errors) * (share * stated_cv + ROUNDING) ** 2
    )
