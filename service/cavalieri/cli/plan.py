"""Find how many sections a target CE needs, or how many specimens a difference needs."""

import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from functools import partial
from typing import Any

from cavalieri.cli import terminal
from cavalieri.cli.pilot import READING, PilotFiles, read_pilots
from cavalieri.common.errors import InputError
from cavalieri.common.messages import names, say
from cavalieri.design.shapes import SOLIDS
from cavalieri.operations.plan import design_plan
from cavalieri.operations.specimens import design_specimens
from cavalieri.operations.variance import design_variance
from cavalieri.presentation.views import plans
from cavalieri.schemas.base import WITH_PARTS
from cavalieri.schemas.design import PlanRequest, VarianceRequest, in_length_unit
from cavalieri.schemas.design_results import PlanResult, VarianceResult
from cavalieri.schemas.parsing import parse
from cavalieri.schemas.specimens import SpecimensRequest, SpecimensResult
from cavalieri.schemas.table_options import TableOptions
from cavalieri.schemas.text_options import parse_text

_MODEL = ("spacing_cv", "dropout", "distribution", "hard_core")
_SPECIMENS = ("cv", "ce", "difference", "power", "alpha", "scatter")
_MEASURING = ("area_error", "area_per_point", "shape_factor", "closed_ends", "length", "width")
# These describe the planned study. They are written as for a table, since they also say how to
# read the pilots.
_ALSO_READING = ("cut_thickness", "area_per_point")
_UNITS = ("length_unit", "area_unit")
_OF_PLANS = ("section_cost", "least_sections")
_OF_SECTIONS = ("shape", "error_model", "draws", "seed", *_MODEL, *_MEASURING, *_OF_PLANS)


def configure(parser: ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--shape", choices=list(SOLIDS), help="an ideal solid")
    what.add_argument("--pilot", metavar="FILE", help="your own specimens' sections; - for input")
    what.add_argument("--pilots", nargs="+", metavar="FILE", help="the same, in several files")
    what.add_argument("--cv", type=float, help="of the true volumes, to plan specimens")
    goal = parser.add_mutually_exclusive_group(required=True)
    goal.add_argument("--target-ce", type=float, metavar="CE", help="as a fraction: 0.05 for 5%%")
    goal.add_argument("--spacings", nargs="+", metavar="T", help="show their CE instead")
    goal.add_argument("--difference", type=float, metavar="D", help="to detect: 0.15 for 15%%")
    parser.add_argument("--format", choices=["table", "json"], default="table")

    add = parser.add_argument_group("how the study will be cut and measured").add_argument
    add(
        "--cut-thickness",
        action="append",
        metavar="THICKNESS",
        help="such as 0.04 or 40um: plans then take every so-manyth section. It is also the "
        "distance per unit of the pilot's section numbers, unless --spacing is given",
    )
    add("--least-sections", type=int, metavar="N", help="no plan has fewer; else 8 are advised")
    add("--closed-ends", choices=["none", "low", "high", "both"], help="faces with a section")
    add("--error-model", choices=["equidistant", "perturbed", "cumulative", "matern"])
    add("--spacing-cv", type=float, metavar="CV", help="of the gaps, as a fraction")
    add("--dropout", type=float, metavar="P", help="chance of losing a section")
    add("--distribution", choices=["uniform", "normal"], help="of the errors")
    add("--hard-core", type=float, metavar="H", help="least gap over mean spacing")
    add("--area-error", type=float, metavar="E", help="of tracing; else taken from the pilot")
    add("--area-per-point", action="append", metavar="A", help="of a grid; a pilot then has counts")
    add("--shape-factor", type=float, metavar="B", help="boundary over root of area; default 4")
    add("--section-cost", type=float, metavar="POINTS", help="of a section; finds the best grid")
    add("--length", type=float, help="of a solid, across the sections; default 2")
    add("--width", type=float, help="of a solid's widest section; default 2")
    add("--draws", type=int, help="simulated cuts for each of --spacings")
    add("--seed", type=int, help="makes the random start and the simulation repeatable")

    add = parser.add_argument_group(
        "specimens, with --difference and --cv or --pilots"
    ).add_argument
    add("--ce", type=float, help="of each specimen's volume")
    add("--power", type=float, help="default 0.8")
    add("--alpha", type=float, help="two-sided; default 0.05")
    add(
        "--scatter",
        choices=["constant_sd", "constant_cv"],
        help="what both conditions have in common; default constant_sd",
    )

    parser.add_argument("--id", help="use only the stack of this name")
    parser.add_argument("--region", help="which region to plan for, if the files have several")
    terminal.add_table_flags(parser, READING)
    parser.epilog = (
        "The options from --id on say how to read the pilots, as for `cavalieri estimate`."
    )


def run(arguments: Namespace) -> int:
    files = _files(arguments)
    options = parse_text(TableOptions, terminal.given(arguments, (*_ALSO_READING, *_UNITS)))
    vars(arguments).update({name: getattr(options, name) for name in (*_ALSO_READING, *_UNITS)})
    result: PlanResult | VarianceResult | SpecimensResult
    if arguments.difference is None:
        result = _sections(arguments, files)
        view = plans.variance_view if arguments.spacings else plans.plan_view
    else:
        result, source = _specimens(arguments, files)
        view = partial(plans.specimens_view, source=source)
    if files:
        result = result.model_copy(update={"warnings": [*files.warnings(), *result.warnings]})
    if arguments.format == "json":
        terminal.write_json(result)
        return 0
    print(terminal.as_text(view(result.model_dump(context=WITH_PARTS))))
    if isinstance(result, PlanResult) and result.plan.start and result.closed_ends == "none":
        print(f"\n--seed {result.seed} repeats this start.")
    return 0


def _chosen(arguments: Namespace, *options: str) -> dict[str, Any]:
    return {name: value for name in options if (value := getattr(arguments, name)) is not None}


def _refuse(arguments: Namespace, options: Iterable[str], reason: str) -> None:
    for name in _chosen(arguments, *options):
        raise InputError.at([terminal.flag(name)], say("{}: remove it.", reason), "contradiction")


def _files(arguments: Namespace) -> PilotFiles | None:
    if paths := arguments.pilots or (arguments.pilot and [arguments.pilot]):
        options = terminal.given(arguments, (*READING, *_ALSO_READING))
        return read_pilots(paths, options, arguments.id, arguments.region)
    reading = [name for name in READING if not (arguments.shape and name in _UNITS)]
    _refuse(arguments, ("id", "region", *reading), "This says how to read --pilot")
    return None


def _specimens(arguments: Namespace, files: PilotFiles | None) -> tuple[SpecimensResult, str]:
    """Return how many specimens are needed, and where the CV and the CE came from."""
    stray = {*_OF_SECTIONS, "id", *_ALSO_READING} - set(_ALSO_READING if files else ())
    _refuse(arguments, sorted(stray), "This does not go with --difference")
    request, source = _chosen(arguments, *_SPECIMENS), ""
    if files:
        _refuse(arguments, ["ce"], "The pilots give their own CE")
        request["cv"], request["ce"], specimens = files.scatter()
        source = plans.scatter_source(specimens)
    elif arguments.ce is None:
        message = "Give the CE of each specimen's volume, such as 0.05 for 5%."
        raise InputError.at(["--ce"], message, "missing")
    return design_specimens(parse(SpecimensRequest, request)), source


def _sections(arguments: Namespace, files: PilotFiles | None) -> PlanResult | VarianceResult:
    _refuse(arguments, _SPECIMENS, "This goes with --difference")
    if not arguments.spacings:
        _refuse(arguments, ["draws"], "This goes with --spacings")
    else:
        stray = _OF_PLANS if files else (*_OF_PLANS, "cut_thickness")
        _refuse(arguments, stray, "This goes with --target-ce")
    model = _chosen(arguments, *_MODEL) | {"kind": arguments.error_model or "auto"}
    request = files.fields() if files else _chosen(arguments, "shape", *_UNITS)
    request |= _chosen(arguments, "target_ce", "draws", "seed", *_OF_PLANS, *_MEASURING)
    request["error_model"] = model
    if arguments.cut_thickness is not None:
        request["cut_thickness"] = str(arguments.cut_thickness)

    progress = _Progress()
    result: PlanResult | VarianceResult
    if arguments.spacings:
        result = design_variance(_variance_request(request, arguments.spacings), progress.show)
    else:
        result = design_plan(parse(PlanRequest, request), progress.show)
    progress.clear()
    return result


def _variance_request(request: dict[str, Any], spacings: list[str]) -> VarianceRequest:
    request.pop("cut_thickness", None)
    if pilots := request.pop("pilots", None):
        if len(pilots) > 1:
            listed = names(pilot["id"] for pilot in pilots)
            message = say("--spacings takes one of the pilot's stacks. Choose from {}.", listed)
            raise InputError.at(["--id"], message, "missing")
        request["shape"] = pilots[0]
    try:
        request["spacings"] = [in_length_unit(s, request.get("length_unit")) for s in spacings]
    except InputError as error:
        raise error.within("spacings") from None
    return parse(VarianceRequest, request)


class _Progress:
    """Shows progress on standard error, once a run has taken a second."""

    def __init__(self) -> None:
        self._next, self._on_terminal = time.monotonic() + 1, sys.stderr.isatty()

    def show(self, done: int, total: int | None) -> None:
        if time.monotonic() >= self._next:
            self._next = time.monotonic() + (0.1 if self._on_terminal else 2)
            amount = f"{done / total:.0%}" if total else f"{done:,} sections so far"
            end = "\r" if self._on_terminal else "\n"
            print(f"simulating: {amount}", end=end, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._on_terminal:
            print("\x1b[K", end="", file=sys.stderr, flush=True)
