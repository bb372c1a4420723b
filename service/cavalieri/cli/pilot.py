"""Reads the pilots of `cavalieri plan` from files."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cavalieri.cli import terminal
from cavalieri.common.catalogue import estimates
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, names, say
from cavalieri.design.specimens import observed_scatter
from cavalieri.operations.plan_pilots import chosen_region, pilots_of
from cavalieri.operations.tables import estimate_content
from cavalieri.presentation.export import named_results
from cavalieri.reading.disk import find_files
from cavalieri.reading.reader import read_tables
from cavalieri.reading.tables.cells import Source
from cavalieri.schemas.base import Notice
from cavalieri.schemas.table_options import TableOptions
from cavalieri.schemas.text_options import parse_text

READING = (
    *("spacing", "every", "missing", "sections_in", "area_column", "position_column"),
    *("section_column", "gap_column", "thickness_column", "error_column", "specimen_column"),
    *("region_column", "condition_column", "rater_column", "ignore_column", "group_by", "sheet"),
    *("length_unit", "area_unit", "decimal", "encoding", "files_are"),
)
_OF_ESTIMATES = {code for kinds in estimates.TOPICS.values() for code in kinds}


@dataclass
class PilotFiles:
    """The estimated stacks of some files, and the region that is to be planned for."""

    reply: dict[str, Any]
    region: str | None
    measuring: dict[str, Any]
    """The `cut_thickness` and `shape_factor` that the files state."""

    def fields(self) -> dict[str, Any]:
        """Return what the files decide of a plan's request."""
        return pilots_of(self.reply, self.region) | self.measuring

    def scatter(self) -> tuple[float, float, int]:
        """Return the CV and the CE of the region's specimens, and how many there are."""
        rows = [row for row in self.reply["conditions"] if row["region"] == self.region]
        if not (found := observed_scatter(rows)):
            message = "No condition has two specimens with a CE: give --cv and --ce instead."
            raise InputError.at(["--pilots"], message, "too_short")
        return found

    def warnings(self) -> list[Notice]:
        """Return the reader's doubts. The planner adds those of the estimates that bear on it."""
        own = [r for stack, r in named_results(self.reply) if stack["region"] == self.region]
        found = [w for r in own for w in r.get("warnings", ()) if w["code"] not in _OF_ESTIMATES]
        distinct = {w["message"]: w for w in (*self.reply["reading"]["warnings"], *found)}
        return [Notice(**warning | {"answers": []}) for warning in distinct.values()]


def read_pilots(
    paths: Sequence[str], options: list[tuple[str, str]], name: str | None, region: str | None
) -> PilotFiles:
    """Estimate the files as one study. `name` is the `id` of the only stack to keep."""
    found = [path for given in paths for path in find_files(given).paths]
    sources = [Source(path, terminal.read_file(path)) for path in found]
    try:
        reply, measuring = _estimated(sources, options)
    except InputError as error:
        try:  # a pilot with distances of its own has no use for the thickness
            reply, measuring = _estimated(sources, [o for o in options if o[0] != "cut_thickness"])
        except InputError:
            raise error from None
    if name is not None:
        reply = _only(reply, name)
    region = chosen_region(reply["stacks"], region, "--region")
    results = [r for stack, r in named_results(reply) if stack["region"] == region]
    if all("error" in result for result in results):
        raise InputError(results[0]["error"])
    for result in results:
        if "error" in result:
            reason = terminal.explain(result["error"])
            terminal.complain(say("{} is left out: {}", Name(result["id"]), reason))
    return PilotFiles(reply, region, measuring)


def _estimated(
    sources: Sequence[Source], given: list[tuple[str, str]]
) -> tuple[dict[str, Any], dict[str, Any]]:
    options = parse_text(TableOptions, given)
    table = read_tables(sources, options)
    stated = {
        name: {getattr(s, name) for s in table.stacks if not s.error}
        for name in ("cut_thickness", "shape_factor")
    }
    return estimate_content(table, options), {k: v.pop() for k, v in stated.items() if len(v) == 1}


def _only(reply: dict[str, Any], name: str) -> dict[str, Any]:
    """Return the reply with only the stack of this `id`."""
    ids = [result["id"] or "" for _, result in named_results(reply)]
    if name not in ids:
        message = say("Choose one of the pilot's stacks: {}.", names(ids))
        raise InputError.at(["--id"], message, "missing")
    kept = slice(ids.index(name), ids.index(name) + 1)
    return reply | {part: reply[part][kept] for part in ("stacks", "results", "numbers")}
