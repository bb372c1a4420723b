"""Lets the result of `estimate` draw its profile, though a reply does not repeat its sections."""

from itertools import accumulate

from cavalieri.common.units import parse_unit
from cavalieri.schemas.base import keep_sections
from cavalieri.schemas.estimate import EstimateRequest, Units
from cavalieri.schemas.results import EstimateResult


def with_sections(result: EstimateResult, request: EstimateRequest) -> EstimateResult:
    """Return the result, which now knows the positions and areas that it was estimated from."""
    values = request.areas or request.counts or []
    areas = [value and value * (request.area_per_point or 1) for value in values]
    gaps = request.gaps or [result.design.spacing] * (len(areas) - 1)
    positions = request.positions or list(accumulate(gaps, initial=0.0))
    stated = request.units or Units()
    length, area = parse_unit(stated.length or ""), parse_unit(stated.area or "")
    length = length or (area and area.with_dimension(1))
    area = area or (length and length.with_dimension(2))
    units = {"length_unit": length and length.name, "area_unit": area and area.name}
    keep_sections(result, {"positions": positions, "areas": areas}, units)
    return result
