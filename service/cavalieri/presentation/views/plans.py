"""Words plans: how many sections to measure, the CE at given spacings, and how many specimens."""

from math import sqrt

from cavalieri.common.messages import joined, say
from cavalieri.design.planning import SECTIONS_FOR_ERROR_BAR
from cavalieri.presentation.numbers import (
    ESTIMATOR_LABELS,
    brief,
    counted,
    in_unit,
    level,
    percent,
    readable_unit,
    with_unit,
)
from cavalieri.presentation.views.blocks import Headline, Panel, Remark, Row, TextTable, View
from cavalieri.presentation.views.concerns import of_warning

_RECORD_POSITIONS = "Record the position of each section."
_HELP = ("planning", "How plans are made")


def advice(plan: Row, study: Row) -> str:
    """Return a plan in words. `study` has the request's `closed_ends` and units."""
    sentences = [f"Measure {_which(plan, study)}, {_where(plan, study)}: about {_sections(plan)}."]
    if plan.get("points"):
        grid = _grid(plan, study)
        sentences.append(f"With grid points {grid} apart, about {plan['points']:,.0f} hit.")
    return joined([*sentences, _RECORD_POSITIONS * plan["needs_positions"]])


def plan_view(reply: Row) -> View:
    """Return the plan to follow, what it rests on, and the fewest sections for each estimator."""
    plan, target = reply["plan"], f"For a CE of at most {level(reply['target_ce'])}"
    fewest = reply["counting"] or reply["estimates"]["trapezoid"]
    widened = plan["sections"] != fewest["sections"]
    # Where the plan already has enough sections, a sentence explains that instead of a warning.
    enough = widened and plan["sections"] >= SECTIONS_FOR_ERROR_BAR
    # An estimator that is out of reach shows in the table, and is no concern if the plan is not.
    settled = {"few_sections": enough, "unreachable": bool(plan["sections"])}
    warnings = [warning for warning in reply["warnings"] if not settled.get(warning["code"])]
    lead: View = [Headline("Out of reach", about=target)]
    if plan["sections"]:
        which = _which(plan, reply)
        lead = [
            Headline(which[0].upper() + which[1:], _facts(plan, reply), target),
            _start(plan, reply),
            _RECORD_POSITIONS if plan["needs_positions"] else None,
        ]
    reason = (
        f"This has more sections than the target alone needs ({fewest['sections']:.1f}), so that "
        "each specimen gets a usable error bar. `least_sections` sets another minimum."
        if widened
        else ""
    )
    return [
        *lead,
        reason,
        *map(of_warning, warnings),
        Remark(joined([_basis(reply), _least_work(reply)]), _HELP),
        Panel("The fewest sections for each estimator", _estimators(reply), True, "estimators"),
        Panel("What the pilots show", [_pilots(reply)], True, "pilots"),
    ]


def variance_view(reply: Row) -> View:
    """Return the CE of each estimator at each of the requested spacings."""
    kinds = ["exact", "asymptotic", "simulated", *["predicted"] * bool(reply["pilot"])]
    head = ["Estimator", in_unit("Spacing", reply["length_unit"]), "Sections"]

    def ce(variance: float | None) -> str:
        return percent(variance and round(sqrt(max(variance, 0)) / reply["volume"], 13))

    rows = [
        [ESTIMATOR_LABELS[name], f"{row['spacing']:g}", f"{row['sections']:.1f}"]
        + [ce(found[kind]) for kind in kinds]
        for row in reply["rows"]
        for name, found in row["estimates"].items()
    ]
    note = "Use the predicted CE. The others are those of straight lines between the pilot's areas."
    return [
        TextTable("", [*head, *(f"{kind.capitalize()} CE" for kind in kinds)], rows, 1),
        note if reply["pilot"] else None,
        *map(of_warning, reply["warnings"]),
        Panel("What the pilot shows", [_pilots(reply)], True, "pilots"),
    ]


def specimens_view(reply: Row, source: str = "") -> View:
    """Return how many specimens are needed. `source` says where the CV and the CE came from."""
    facts = [
        ("Difference to find", f"{100 * reply['difference']:+.4g}%"),
        ("CV of specimens", percent(reply["cv"])),
        ("CE of each", percent(reply["ce"])),
        ("Power", percent(reply["power"])),
    ]
    ces = [row["ce"] for row in reply["by_ce"]]
    rows = [[f"{brief(100 * row['ce'], 3)}%", f"{row['specimens']:,}"] for row in reply["by_ce"]]
    head = ["With a CE of", "Specimens per condition"]
    return [
        Headline(f"{counted(reply['specimens'], 'specimen')} per condition", facts),
        reply["advice"],
        *map(of_warning, reply["warnings"]),
        Remark(source or "The CV is the one that you gave, and has not been measured here.", _HELP),
        TextTable("", head, rows, 0, marked=ces.index(reply["ce"])),
    ]


def scatter_source(volumes: int) -> str:
    """Return the sentence for `specimens_view` when the CV and the CE are those of a study."""
    return say(
        "The CV and the CE are those of your {}. A CV from few specimens is rough, so try a larger "
        "one too.",
        counted(volumes, "measured volume"),
    )


def _ordinal(number: int) -> str:
    endings = {} if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"


def _length(length: float, unit: str | None) -> str:
    unit, factor = readable_unit(unit, length)
    return with_unit(brief(length * factor), unit)


def _grid(plan: Row, study: Row) -> str:
    """Return a grid's spacing, in the areas' unit, which need not be that of the positions."""
    area = study["area_unit"]
    unit = study["length_unit"] if area is None else area[:-1] if area.endswith("2") else None
    return _length(plan["grid_spacing"], unit)


def _which(plan: Row, study: Row) -> str:
    if not (every := plan["every"]):
        return f"sections {_length(plan['spacing'], study['length_unit'])} apart"
    return "every section" if every == 1 else f"every {_ordinal(every)} section"


def _sections(plan: Row) -> str:
    return counted(max(round(plan["sections"]), 1), "section")


def _facts(plan: Row, reply: Row) -> list[tuple[str, str]]:
    facts = [("That is about", _sections(plan))]
    if plan["every"]:
        facts.append(("Spacing", _length(plan["spacing"], reply["length_unit"])))
    if plan.get("points"):
        facts.append(("Grid spacing", _grid(plan, reply)))
        facts.append(("Points that hit", f"about {brief(plan['points'], 2)}"))
    return [*facts, ("CE to expect", percent(round(plan["ce"], 13)))]


def _where(plan: Row, study: Row) -> str:
    if (closed := study["closed_ends"]) == "both":
        return "from face to face, both faces included"
    if closed != "none":
        return f"starting with the face at the {closed} end"
    if plan["start"]:
        return f"starting with the {_ordinal(plan['start'])}"
    return "the first at a random place within one spacing"


def _start(plan: Row, reply: Row) -> str:
    """Say where to begin, and that a random start must be drawn anew."""
    if reply["closed_ends"] != "none":
        return f"Measure {_where(plan, reply)}."
    if not plan["every"]:
        return "Place the first section at random within one spacing, anew for each specimen."
    if plan["every"] == 1:
        return ""
    return (
        f"Start with the {_ordinal(plan['start'])}. That was drawn at random from 1 to "
        f"{plan['every']}: draw anew for each specimen."
    )


def _basis(reply: Row) -> str:
    """Say what the plan was made from, and how to get a better one."""
    length, pilots = _length(reply["length"], reply["length_unit"]), reply["pilots"]
    if reply["pilot"] and not pilots:
        return (
            f"This is for the very object that was measured, whose length is {length}. To plan for "
            "further specimens, give it as one of `pilots`."
        )
    if not pilots:
        return (
            f"This is for an ideal solid of length {length}. Real organs are less regular, so plan "
            "again from your first specimens."
        )
    if len(pilots) == 1:
        return (
            f"This is for further specimens like your pilot, whose length is {length}. One pilot "
            "cannot show how specimens differ, so the plan allows for a usual amount. Three or "
            "more give a surer plan."
        )
    return (
        f"This is for further specimens like your {len(pilots)} pilots, whose mean length is "
        f"{length}. It allows for the differences between them."
    )


def _least_work(reply: Row) -> str:
    if not reply["counting"]:
        return ""
    return (
        "This mix of sections and points takes the least work, if a section takes as long as "
        f"{reply['counting']['section_cost']:g} points."
    )


def _estimators(reply: Row) -> View:
    head = ["Estimator", "Also record", "Sections", "Every", "Spacing", "CE", "With margin"]
    rows = [
        [
            ESTIMATOR_LABELS[name],
            "the positions" if plan["needs_positions"] else "",
            *_plan_cells(plan, reply),
        ]
        for name, plan in reply["estimates"].items()
    ]
    grid = "These plans keep the grid of points that you gave, or else have none."
    return [TextTable("", head, rows, 2), Remark(grid) if reply["counting"] else None]


def _plan_cells(plan: Row, reply: Row) -> list[str]:
    if plan["sections"] is None:
        return ["out of reach", "", "", "", ""]
    return [
        f"{plan['sections']:.1f}",
        _ordinal(plan["every"]) if plan["every"] else "",
        _length(plan["spacing"], reply["length_unit"]),
        percent(round(plan["ce"], 13)),
        percent(plan["ce_bound"]) if reply["pilot"] else "",
    ]


def _pilots(reply: Row) -> TextTable:
    unit = reply["length_unit"]
    rows = [
        [
            "" if pilot["id"] is None else str(pilot["id"]),
            f"{pilot['sections']:,}",
            *(_length(pilot[name], unit) for name in ("spacing", "length")),
            *(percent(pilot[name]) for name in ("ce", "area_error")),
        ]
        for pilot in reply.get("pilots") or filter(None, [reply["pilot"]])
    ]
    return TextTable("", ["Pilot", "Sections", "Spacing", "Length", "CE", "Tracing error"], rows, 1)
