"""/v1/number: the optical fractionator. Replies are dictionaries in the shape of `NumberResult`.

The counts are summed as the areas of a stack are, one spacing apart, and then scaled up.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from cavalieri.common.catalogue import accepting, notice
from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.operations.estimate import estimate_stacks
from cavalieri.operations.items import item_error
from cavalieri.operations.stacks import Stack, prepare
from cavalieri.schemas.estimate import EstimateRequest
from cavalieri.schemas.number import NumberRequest
from cavalieri.schemas.parsing import parse
from cavalieri.study.counting import Scatter, count_interval, scatters
from cavalieri.version import __version__

_WARNINGS = {
    "empty": "No cell was counted. The interval's upper end holds only if cells are spread evenly "
    "enough for the frames to meet them. Sample more densely.",
    "few_sections": "Cells were counted on too few sections to show how the counts scatter, so the "
    "error bar is a rough guide. Use 8 or more.",
    "truncated": "Many cells were still counted on an end section. If the region goes on, the "
    "number is too low: add sections until one is empty. If the next was empty, list it as 0.",
    "lost_sections": "Sections were lost. `number` bridges the gaps and `plain` does not, so "
    "report `number`. A section that only had no cells should have a count of 0 instead.",
    "unseen_ends": "Sections were lost, and an end section still has cells. A loss beyond it "
    "cannot be seen, and would make the number too low. List the sections, lost ones too, up to "
    "an empty one (count 0) at each end.",
    "heavy_loss": "A quarter or more of the sections through the region are lost, so much of the "
    "number is interpolated. Count neighbouring sections in their place if you can.",
    "extreme_confidence": "Coverage has not been checked at so high a confidence: use 0.95.",
}
_ENDS = (
    Answer("The next sections were empty", giving(accept="truncated")),
    Answer("The region goes on: I will count more sections"),
)


def number_request(request: NumberRequest) -> dict[str, Any]:
    """Estimate the number of cells from one series of counts."""
    return _compute([request])[0]


def number_items(items: Iterable[object]) -> list[dict[str, Any]]:
    """Return a reply or an `{id, error}` for each item, which is a request not yet validated."""
    checked = [_checked(item) for item in items]
    computed = iter(_compute([item for item in checked if isinstance(item, NumberRequest)]))
    return [next(computed) if isinstance(item, NumberRequest) else item for item in checked]


def _checked(item: object) -> NumberRequest | dict[str, Any]:
    try:
        return parse(NumberRequest, item)
    except InputError as error:
        return item_error(item, error)


def _compute(requests: Sequence[NumberRequest]) -> list[dict[str, Any]]:
    found = scatters([request.counts for request in requests])
    totals = estimate_stacks(list(map(_stack, requests, found)))
    return list(map(_reply, requests, found, totals))


def _stack(request: NumberRequest, scatter: Scatter) -> Stack:
    return prepare(
        EstimateRequest(
            areas=[None if count is None else float(count) for count in request.counts],
            noise_variances=[scatter.dispersion * (count or 0) for count in request.counts],
            spacing=1.0,
            confidence=request.confidence,
        )
    )


def _reply(request: NumberRequest, scatter: Scatter, total: dict[str, Any]) -> dict[str, Any]:
    area_fraction = request.frame_area / request.grid_area
    thickness_fraction = (request.disector_height or 1) / (request.mounted_thickness or 1)
    factor = request.every / area_fraction / thickness_fraction
    best, counted = total["estimates"]["trapezoid"], sum(filter(None, request.counts))
    poisson = best["components"]["noise"] / scatter.dispersion
    interval = count_interval(
        best["volume"], best["variance"], poisson, scatter.freedom, request.confidence
    )
    return {
        "version": __version__,
        "id": request.id,
        "number": best["volume"] * factor,
        "plain": counted * factor,
        "variance": best["variance"] * factor**2,
        "standard_error": best["standard_error"] * factor,
        "ce": best["ce"],
        "confidence": request.confidence,
        "interval": [end * factor for end in interval],
        "components": {name: part * factor**2 for name, part in best["components"].items()},
        "classical": scatter.classical,
        "design": {
            "counted": counted,
            "sections": total["design"]["sections"],
            "lost": total["design"]["lost"],
            "section_fraction": 1 / request.every,
            "area_fraction": area_fraction,
            "thickness_fraction": thickness_fraction,
            "dispersion": scatter.dispersion,
        },
        "warnings": accepting(_for_counts(total["warnings"]), request.accept or ()),
    }


def _for_counts(warnings: Iterable[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Yield those warnings of a stack that hold for counts, in the words of cell counting."""
    for warning in warnings:
        if (code := warning["code"]) == "suspect_section":
            yield warning
        elif code in _WARNINGS:
            yield notice(code, _WARNINGS[code], (), _ENDS if code == "truncated" else ())
