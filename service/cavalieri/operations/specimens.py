"""/v1/design/specimens."""

from math import hypot

from cavalieri.common.errors import InputError
from cavalieri.design.specimens import MOST_SPECIMENS, power_of, specimens_for
from cavalieri.schemas.base import Notice
from cavalieri.schemas.specimens import SpecimensRequest, SpecimensResult, SpecimensRow

_USUAL_CES = (0.0, 0.01, 0.02, 0.03, 0.05, 0.1, 0.15, 0.2)
_FEW_SPECIMENS = 5
# Any larger effect needs 2 specimens as well.
_LARGEST_EFFECT = 1e5


def design_specimens(request: SpecimensRequest) -> SpecimensResult:
    def effect(ce: float) -> float:
        size = abs(request.difference)
        return size / max(hypot(request.cv, ce), size / _LARGEST_EFFECT)

    needed = {
        ce: specimens
        for ce in sorted({*_USUAL_CES, request.ce})
        if (specimens := specimens_for(effect(ce), request.power, request.alpha))
    }
    if request.ce not in needed:
        message = (
            f"The limit is {MOST_SPECIMENS:,} specimens per condition, which cannot detect this: "
            "give it as a fraction, such as 0.15 for 15%."
        )
        raise InputError.at(["difference"], message, "out_of_range")
    specimens, warnings = needed[request.ce], []
    if specimens < _FEW_SPECIMENS:
        message = (
            "So few specimens suffice only if the volumes are normally distributed and the CV is "
            f"no larger than stated, and they cannot show either. Use {_FEW_SPECIMENS} or more."
        )
        warnings.append(Notice(code="few_specimens", message=message))
    share = (request.ce / hypot(request.cv, request.ce)) ** 2
    return SpecimensResult(
        specimens=specimens,
        power=power_of(specimens, effect(request.ce), request.alpha),
        sampling_share=share,
        by_ce=[SpecimensRow(ce=ce, specimens=count) for ce, count in needed.items()],
        advice=_advice(specimens, needed[0.0], share),
        warnings=warnings,
    )


def _advice(specimens: int, if_exact: int, share: float) -> str:
    start = f"The test needs {specimens:,} specimens per condition."
    if if_exact == specimens:
        return f"{start} More sections would not save any: exact volumes need as many."
    verdict = "More sections pay" if share > 0.5 else "More sections can save only so much"
    return (
        f"{start} {verdict}: the CE causes {share:.0%} of the variance, and exact volumes would "
        f"need {if_exact:,}."
    )
