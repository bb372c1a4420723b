"""Find how many sections a target CE needs, or how many specimens a difference needs."""

import sys
import time
from argparse import ArgumentParser, Namespace
from typing import Any

from cavalieri.cli import terminal
from cavalieri.cli.pilot import READING, ShapeSource, read_pilot
from cavalieri.cli.plan_text import plan_text, specimens_text, variance_text
from cavalieri.common.errors import InputError
from cavalieri.design.shapes import SOLIDS
from cavalieri.operations.plan import design_plan
from cavalieri.operations.specimens import design_specimens
from cavalieri.operations.variance import design_variance
from cavalieri.schemas.design import PlanRequest, VarianceRequest
from cavalieri.schemas.design_results import PlanResult, VarianceResult
from cavalieri.schemas.parsing import parse
from cavalieri.schemas.specimens import SpecimensRequest, SpecimensResult
from cavalieri.schemas.table_options import TableOptions
from cavalieri.schemas.text_options import parse_text

_MODEL = ("spacing_cv", "dropout", "distribution", "hard_core")
_SPECIMENS = ("cv", "ce", "difference", "power", "alpha")
_MEASURING = ("area_error", "area_per_point", "shape_factor", "closed_ends")
# Of the planned study, and written as for a table, since they also say how to read the pilot.
_ALSO_READING = ("cut_thickness", "area_per_point")
_OF_SECTIONS = (
    *("shape", "pilot", "target_ce", "spacings", "error_model", *_MODEL, *_MEASURING),
    *("cut_thickness", "section_cost", "draws", "seed", "id", *READING),
)


def configure(parser: ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--shape", choices=list(SOLIDS), help="a solid of radius 1 and length 2")
    what.add_argument("--pilot", metavar="FILE", help="a table of your own sections; - for input")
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
    add("--draws", type=int, help="simulated cuts for each of --spacings")
    add("--seed", type=int, help="makes the random start and the simulation repeatable")

    add = parser.add_argument_group("specimens, with --cv and --difference").add_argument
    add("--ce", type=float, help="of each specimen's volume")
    add("--power", type=float, help="default 0.8")
    add("--alpha", type=float, help="two-sided; default 0.05")

    parser.add_argument("--id", help="which of the pilot's stacks to use, if it has several")
    terminal.add_table_flags(parser, READING)
    parser.epilog = "The options from --id on say how to read --pilot, as for `cavalieri estimate`."


def run(arguments: Namespace) -> int:
    result: PlanResult | VarianceResult | SpecimensResult
    options = parse_text(TableOptions, terminal.given(arguments, _ALSO_READING))
    vars(arguments).update({name: getattr(options, name) for name in _ALSO_READING})
    if arguments.difference is not None:
        _refuse(arguments, _OF_SECTIONS, "This does not go with --difference, which needs --cv")
        if arguments.ce is None:
            message = "Give the CE of each specimen's volume, such as 0.05 for 5%."
            raise InputError.at(["--ce"], message, "missing")
        result = design_specimens(parse(SpecimensRequest, _chosen(arguments, *_SPECIMENS)))
        text = specimens_text(result)
    else:
        _refuse(arguments, _SPECIMENS, "This goes with --difference")
        result, text = _sections(arguments)
    if arguments.format == "json":
        terminal.write_json(result)
        return 0
    print(text)
    for warning in result.warnings:
        print("\n" + terminal.wrapped(f"Warning: {warning.message}"))
    return 0


def _chosen(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _refuse(arguments: Namespace, names: tuple[str, ...], reason: str) -> None:
    for name in _chosen(arguments, *names):
        raise InputError.at([terminal.flag(name)], f"{reason}: remove it.", "contradiction")


def _sections(arguments: Namespace) -> tuple[PlanResult | VarianceResult, str]:
    if not arguments.spacings:
        _refuse(arguments, ("draws",), "This goes with --spacings")
    else:
        stray = ("section_cost",) if arguments.pilot else ("section_cost", "cut_thickness")
        _refuse(arguments, stray, "This goes with --target-ce")
    if arguments.pilot:
        options = parse_text(TableOptions, terminal.given(arguments, READING))
        more = _chosen(arguments, *_ALSO_READING)
        source = read_pilot(arguments.pilot, arguments.id, options, more)
    else:
        _refuse(arguments, ("id", *READING), "This says how to read --pilot")
        source = ShapeSource({"shape": arguments.shape})
    model = _chosen(arguments, *_MODEL) | {"kind": arguments.error_model or "auto"}
    request = _chosen(arguments, "target_ce", "section_cost", "draws", "seed", *_MEASURING)
    request = source.fields | request | {"error_model": model}

    progress = _Progress()
    result: PlanResult | VarianceResult
    if arguments.spacings:
        request["spacings"] = [source.distance("spacings", text) for text in arguments.spacings]
        result = design_variance(parse(VarianceRequest, request), progress.show)
        text = variance_text(result, source.length_unit)
    else:
        request["cut_thickness"] = source.cut_thickness
        if arguments.cut_thickness is not None:
            thickness = str(arguments.cut_thickness)
            request["cut_thickness"] = source.distance("cut_thickness", thickness)
        result = design_plan(parse(PlanRequest, request), progress.show)
        text = plan_text(result, source.length_unit, source.area_unit)
    progress.clear()
    return result.model_copy(update={"warnings": [*source.warnings, *result.warnings]}), text


class _Progress:
    """On standard error, once a run has taken a second."""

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
