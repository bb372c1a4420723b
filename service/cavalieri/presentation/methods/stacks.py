"""Writes the sentences of the methods paragraph that say how the stacks were cut and estimated."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import isclose, isfinite

from cavalieri.presentation.methods.phrases import measures, series, some, span
from cavalieri.presentation.numbers import brief, conversion, level, percent, with_unit
from cavalieri.study.moments import root_mean_square
from cavalieri.study.specimens import Entry
from cavalieri.version import __version__

_UNEVEN = " (Kiderlen and Dorph-Petersen 2017)"
_RULES = {
    "sum": "as the sum of the areas times the spacing",
    "cavalieri": "from the sum of the areas, with half weight for a section on the boundary",
    "scaled": "as a sum of the areas scaled up for lost sections (Ziegel et al. 2010)",
    "trapezoid": "by the trapezoid rule",
    "simpson": "by Simpson's rule",
}
_ENDS = {
    "both": "Both end sections lay on the object's boundary",
    "low": "One end section lay on the object's boundary",
    "high": "One end section lay on the object's boundary",
    "slabs": "Each area stood for a slab, and the volume is that of the slabs together",
}
_MEASURED = {"image": "in label images", "voxels": "in label images", "outlines": "from outlines"}
# How a result's `method` names each source, and how a paper cites it.
_SOURCES = {
    "Kieu": "Kiêu et al. 1999",
    "Ziegel": "Ziegel et al. 2010",
    "Stehr": "Stehr and Kiderlen 2020",
}


def volume_estimation(entries: Sequence[Entry]) -> Iterator[str]:
    """Say how the areas were measured, and how they became volumes."""
    spacing = measures(((e.spacing, e.length_unit) for e in entries), brief)
    unitless = " (no unit was given)" * (not any(entry.length_unit for entry in entries))
    if all(entry.source == "voxels" and _rule(entry) == "sum" for entry in entries):
        yield (
            f"The label images were drawn on every slice, {spacing} apart{unitless}, so a volume "
            "is the number of its voxels times the volume of one."
        )
        return
    uneven = any(entry.design["spacing_cv"] for entry in entries)
    yield (
        f"Areas were measured{_instrument(entries)} on {_sections(entries)}, {spacing} apart"
        f"{' on average' * uneven}{unitless}{_cutting(entries)}{_losses(entries)}."
    ).replace(") (", "; ")
    yield _estimators(entries, uneven)
    for text, count in Counter(_ENDS.get(e.design["closed_ends"]) for e in entries).items():
        if text:
            yield f"{text}{some(count, len(entries))}."
    if any(entry.item.get("overprojection") for entry in entries):
        yield "The figures here are not corrected for overprojection."


def cell_counting(entries: Sequence[Entry]) -> Iterator[str]:
    """Say how the cells were sampled and counted."""

    def setting(name: str) -> str:
        sizes = [entry.sizes[name] for entry in entries if name in entry.sizes]
        return measures(((value, unit.name if unit else None) for value, unit in sizes), brief)

    depths = []
    if disectors := sum(bool(entry.item.get("disector_height")) for entry in entries):
        depths.append(
            f"with a disector of {setting('disector_height')} in a mounted thickness of "
            f"{setting('mounted_thickness')}{some(disectors, len(entries))}"
        )
    if whole := len(entries) - disectors:
        depths.append(f"through the whole thickness{some(whole, len(entries))}")
    yield (
        f"Cells were counted on {_sections(entries)}{_cutting(entries)}, in frames of "
        f"{setting('frame_area')} per {setting('grid_area')}, {series(depths)}"
        f"{_losses(entries)}."
    )
    bridged = f", with losses bridged by the trapezoid rule{_UNEVEN}"
    yield (
        f"The total count ({span(entry.design['counted'] for entry in entries)}) was divided by "
        f"the sampling fractions{bridged * any(entry.design['lost'] for entry in entries)}."
    )


def _instrument(entries: Sequence[Entry]) -> str:
    if grids := [entry for entry in entries if entry.item.get("area_per_point")]:
        areas = measures((entry.item["area_per_point"], entry.area_unit) for entry in grids)
        return f" by point counting ({areas} per point{some(len(grids), len(entries))})"
    ways = dict.fromkeys(_MEASURED[entry.source] for entry in entries if entry.source)
    return f" {' or '.join(ways)}" if ways else ""


def _sections(entries: Sequence[Entry]) -> str:
    counts = [entry.design["sections"] for entry in entries]
    text = f"{span(counts)} section{'s' * (max(counts) > 1)}"
    return text + " including empty ones" * any(0 in entry.values for entry in entries)


def _cutting(entries: Sequence[Entry]) -> str:
    """Give the sampling interval and the thickness as cut, where every stack has them."""
    cut = [(entry, entry.cut_thickness) for entry in entries if entry.cut_thickness]
    cut = cut if len(cut) == len(entries) and not any(entry.source for entry in entries) else []
    if entries[0].counts_cells:
        every = {entry.item["every"] for entry in entries}
    else:
        ratios = {entry.spacing / size for entry, size in cut}
        whole = all(isfinite(k) and isclose(k, round(k), rel_tol=1e-3) for k in ratios)
        every = {round(k) for k in ratios} if whole else set()
    parts = ["consecutive" if every == {1} else f"1 in {span(every)}"] if every else []
    if cut:
        sizes = measures(_as_on_a_microtome(size, entry.length_unit) for entry, size in cut)
        parts.append(f"cut at {sizes}")
    return f" ({', '.join(parts)})" if parts else ""


def _as_on_a_microtome(thickness: float, unit: str | None) -> tuple[float, str | None]:
    small, factor = conversion(unit, "um")
    return (thickness * factor, small) if 1 <= thickness * factor < 1000 else (thickness, unit)


def _losses(entries: Sequence[Entry]) -> str:
    if not (lost := [entry.design["lost"] for entry in entries if entry.design["lost"]]):
        return ""
    where = some(len(lost), len(entries)) or " in each stack" * (len(entries) > 1)
    return f"; {span(lost)} more {'were' if max(lost) > 1 else 'was'} lost{where}"


def _rule(entry: Entry) -> str:
    """Name the rule by what it did. On even sections with open ends, each is the plain sum."""
    design, name = entry.design, entry.result["recommended"]
    as_sum = isclose(entry.best["volume"], entry.result["estimates"]["cavalieri"]["volume"])
    if name == "cavalieri" or (as_sum and not design["lost"]):
        if design["dropout"]:
            return "scaled"
        if design["closed_ends"] in ("none", "slabs"):
            return "sum"
    return str(name)


def _estimators(entries: Sequence[Entry], uneven: bool) -> str:
    rules = Counter(map(_rule, entries))
    if "trapezoid" in rules and all(e.result["recommended"] != "cavalieri" for e in entries):
        rules["trapezoid"] += rules.pop("sum", 0)  # which is what that rule gives on even sections
    ways = series(
        [text + some(rules[name], len(entries)) for name, text in _RULES.items() if name in rules]
    )
    by_position = (uneven or any(e.design["lost"] for e in entries)) and "rule" in ways
    subject = "Volumes were" if len(entries) > 1 else "The volume was"
    return f"{subject} calculated {ways}{_UNEVEN * by_position}."


def precision(entries: Sequence[Entry]) -> Iterator[str]:
    """Give the CE with Gundersen's beside it, and say how it was predicted."""
    software = f"the software Cavalieri {__version__}"
    found = [entry for entry in entries if entry.ce is not None]
    if not found:
        yield f"Nothing was found on any section, so {software} gave no CE."
        return
    ce = percent(root_mean_square([entry.ce or 0.0 for entry in found]))
    gundersen = percent(root_mean_square([entry.result["classical"]["ce_m1"] for entry in found]))
    if len(entries) == 1:
        yield _single(entries[0])
    yield (
        f"The {'root mean square ' * (len(found) > 1)}coefficient of error (CE)"
        f"{' of the stacks that were not empty' * (len(found) < len(entries))} was {ce}, and that "
        f"of Gundersen et al. (1999; m = 1) was {gundersen}."
    )
    text = f"The former was predicted by {software} with {_prediction(found)}"
    if all(entry.design.get("closed_ends", "none") == "none" for entry in entries):
        text += ", assuming a random start"
    if stated := sum(
        bool(e.item.get("area_error") or e.item.get("noise_variances")) for e in found
    ):
        text += f"; the error of the areas was taken as stated{some(stated, len(found))}"
    if pooled := sum(bool(entry.design.get("area_error_pooled")) for entry in found):
        text += (
            f"; tracing error was pooled across stacks (empirical Bayes){some(pooled, len(found))}"
        )
    yield f"{text}."


def _single(entry: Entry) -> str:
    best, unit = entry.best, entry.result.get("unit")
    value = best["number" if entry.counts_cells else "volume"]
    return (
        f"The estimate was {with_unit(brief(value), unit)}{' cells' * entry.counts_cells} "
        f"({level(entry.result['confidence'])} interval "
        f"{with_unit(span(best['interval'], brief), unit)})."
    )


def _prediction(entries: Sequence[Entry]) -> str:
    if entries[0].counts_cells:
        return "its own method, which allows for at least Poisson noise"
    published = [entry for entry in entries if not entry.best["method"].startswith("calibrated")]
    ways = []
    if own := len(entries) - len(published):
        ways.append(f"its own method{some(own, len(entries))}")
    if published:
        names = " ".join({entry.best["method"] for entry in published})
        sources = "; ".join(cited for author, cited in _SOURCES.items() if author in names)
        m = span(entry.result["smoothness"]["used"] for entry in published)
        estimated = all(entry.item.get("smoothness") == "estimated" for entry in published)
        ways.append(
            f"the published formulas ({sources}) for {'an estimated' if estimated else 'a'} "
            f"smoothness of m = {m}{some(len(published), len(entries))}"
        )
    return " and ".join(ways)
