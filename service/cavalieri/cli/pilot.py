"""Reads the pilots of `cavalieri plan` from tables, label images or outlines."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cavalieri.cli import terminal
from cavalieri.common.catalogue import estimates
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, names, say
from cavalieri.design.specimens import observed_scatter
from cavalieri.operations.files import is_segmentation, options_for, read_files
from cavalieri.operations.plan_pilots import chosen_region, pilots_of
from cavalieri.operations.tables import estimate_content
from cavalieri.presentation.export import named_results
from cavalieri.reading.disk import distinct, find_files, load_named
from cavalieri.reading.files.kinds import AnyFile
from cavalieri.schemas.base import Notice

READING = (
    *("spacing", "every", "missing", "sections_in", "area_column", "position_column"),
    *("section_column", "gap_column", "thickness_column", "error_column", "specimen_column"),
    *("region_column", "condition_column", "rater_column", "ignore_column", "group_by", "sheet"),
    *("length_unit", "area_unit", "decimal", "encoding", "files_are", "sample_column"),
    *("stratum_column", "voxel_size", "pixel_size", "slices", "axis", "label"),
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
    files = [
        _load(path) for path in distinct(p for given in paths for p in find_files(given).paths)
    ]
    # The planned study's thickness also places the pilots' sections, unless they have distances
    # of their own. A table with those refuses it. An image is tried by its own scale first.
    tries = [options, [pair for pair in options if pair[0] != "cut_thickness"]]
    if is_segmentation(files):
        tries = [[pair for pair in one if pair[0] != "area_per_point"] for one in reversed(tries)]
    try:
        reply, measuring = _estimated(files, tries[0])
    except InputError as error:
        try:
            reply, measuring = _estimated(files, tries[1])
        except InputError:
            raise error from None
    if name is not None:
        reply = _only(reply, name)
    if not any(stack["areas"] for stack in reply["stacks"]):
        raise InputError(next(result["error"] for _, result in named_results(reply)))
    region = chosen_region(reply["stacks"], region, "--region")
    for stack, result in named_results(reply):
        if "error" in result and stack["region"] in (None, region):
            reason = terminal.explain(result["error"])
            terminal.complain(say("{} is left out: {}", Name(result["id"]), reason))
    return PilotFiles(reply, region, measuring)


def _load(path: str) -> AnyFile:
    try:
        return load_named(path)
    except OSError as error:
        message = say("Cannot read {}: {}.", Name(path), error.strerror)
        raise InputError.at([], message, "no_file") from None


def _estimated(
    files: Sequence[AnyFile], given: list[tuple[str, str]]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the files' reply, and what all of their stacks state alike of the measuring."""
    options = options_for(files, given)
    content = read_files(files, options)
    stated = {
        name: {getattr(stack, name) for stack in content.stacks if not stack.error}
        for name in ("cut_thickness", "shape_factor")
    }
    alike = {name: values.pop() for name, values in stated.items() if len(values) == 1}
    return estimate_content(content, options), alike


def _only(reply: dict[str, Any], name: str) -> dict[str, Any]:
    """Return the reply with only the stack of this `id`."""
    ids = [result["id"] or "" for _, result in named_results(reply)]
    if name not in ids:
        message = say("Choose one of the pilot's stacks: {}.", names(ids))
        raise InputError.at(["--id"], message, "missing")
    kept = slice(ids.index(name), ids.index(name) + 1)
    return reply | {part: reply[part][kept] for part in ("stacks", "results", "numbers")}
