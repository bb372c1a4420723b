"""Answers /v1/design/specimens: how many specimens a difference between conditions needs."""

from math import hypot

from cavalieri.common.errors import InputError
from cavalieri.common.messages import Choice, Share, joined, say
from cavalieri.design.specimens import MOST_SPECIMENS, power_of, specimens_for
from cavalieri.schemas.base import Notice
from cavalieri.schemas.specimens import Scatter, SpecimensRequest, SpecimensResult, SpecimensRow

_USUAL_CES = (0.0, 0.01, 0.02, 0.03, 0.05, 0.1, 0.15, 0.2)
_FEW_SPECIMENS = 5
# Any larger effect needs 2 specimens as well.
_LARGEST_EFFECT = 1e5
_ASSUMPTIONS: dict[Scatter, str] = {
    "constant_sd": "both conditions have the same standard deviation",
    "constant_cv": "both conditions have the same CV, so that larger volumes scatter more",
}


def design_specimens(request: SpecimensRequest) -> SpecimensResult:
    """Return the fewest specimens per condition, at the request's CE and at the usual ones."""
    needed = {
        ce: specimens
        for ce in sorted({*_USUAL_CES, request.ce})
        if (specimens := _needed(request, ce, request.scatter))
    }
    if request.ce not in needed:
        message = say(
            "The limit is {:,} specimens per condition, which cannot detect this: give it as a "
            "fraction, such as {} for 15%.",
            MOST_SPECIMENS,
            Share(0.15),
        )
        raise InputError.at(["difference"], message, "out_of_range")
    specimens, warnings = needed[request.ce], []
    if specimens < _FEW_SPECIMENS:
        message = say(
            "So few specimens suffice only if the volumes are normally distributed and the CV is "
            "no larger than stated, and they cannot show either. Use {} or more.",
            _FEW_SPECIMENS,
        )
        warnings.append(Notice(code="few_specimens", message=message))
    share = (request.ce / hypot(request.cv, request.ce)) ** 2
    effect, sd_ratio = _effect(request, request.ce), _sd_ratio(request, request.scatter)
    return SpecimensResult(
        specimens=specimens,
        power=power_of(specimens, effect, request.alpha, sd_ratio),
        sampling_share=share,
        by_ce=[SpecimensRow(ce=ce, specimens=count) for ce, count in needed.items()],
        advice=joined([_advice(specimens, needed[0.0], share), _assumption(request, specimens)]),
        warnings=warnings,
        **request.model_dump(include={"scatter", "cv", "ce", "difference"}),
    )


def _needed(request: SpecimensRequest, ce: float, scatter: Scatter) -> int | None:
    effect, sd_ratio = _effect(request, ce), _sd_ratio(request, scatter)
    return specimens_for(effect, request.power, request.alpha, sd_ratio)


def _effect(request: SpecimensRequest, ce: float) -> float:
    """Return the difference in standard deviations of the control's measured volumes."""
    size = abs(request.difference)
    return size / max(hypot(request.cv, ce), size / _LARGEST_EFFECT)


def _sd_ratio(request: SpecimensRequest, scatter: Scatter) -> float | None:
    return 1 + request.difference if scatter == "constant_cv" else None


def _advice(specimens: int, if_exact: int, share: float) -> str:
    start = say("A test of independent groups needs {:,} specimens per condition.", specimens)
    if if_exact == specimens:
        return say("{} More sections would not save any: exact volumes need as many.", start)
    return say(
        "{} {}: the CE causes {:.0%} of the variance, and exact volumes would need {:,}.",
        start,
        "More sections pay" if share > 0.5 else "More sections can save only so much",
        share,
        if_exact,
    )


def _assumption(request: SpecimensRequest, specimens: int) -> str:
    """Say which scatter was assumed, and what the other one would need if that differs."""
    assumed = say("This assumes that {}.", _ASSUMPTIONS[request.scatter])
    other = next(scatter for scatter in _ASSUMPTIONS if scatter != request.scatter)
    if (needed := _needed(request, request.ce, other)) in (None, specimens):
        return assumed
    template = "{} If {}, it needs {:,}: set `scatter` to {}."
    return say(template, assumed, _ASSUMPTIONS[other], needed, Choice("scatter", other))
