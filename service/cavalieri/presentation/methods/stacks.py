"""The sentences of the methods paragraph that say how the stacks were cut and estimated."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import isclose, isfinite

from cavalieri.presentation.methods.phrases import figure, measures, percent, series, some, span
from cavalieri.presentation.numbers import conversion, counted
from cavalieri.study.samples import root_mean_square
from cavalieri.study.specimens import Entry

_UNEVEN = "(Kiderlen and Dorph-Petersen 2017)"
_RULES = {
    "sum": "as the sum of the areas times the spacing",
    "scaled": "as the sum of the areas times the spacing, scaled up for lost sections "
    "(Ziegel et al. 2010)",
    "trapezoid": "by the trapezoid rule",
    "simpson": "by Simpson's rule",
}
# How a result's `method` names each source, and how a paper cites it.
_SOURCES = {
    "Kieu": "Kiêu et al. 1999",
    "Ziegel": "Ziegel et al. 2010",
    "Stehr": "Stehr and Kiderlen 2020",
}
_CE = "The coefficient of error (CE) was predicted"
_AT_MEAN = "of {} in a section of mean area"
_CALIBRATED = (
    "from the variation between neighbouring sections, by the software's calibrated form of the "
    "variance of Stehr and Kiderlen (2020)"
)


def volume_estimation(entries: Sequence[Entry]) -> Iterator[str]:
    spacing = measures(((e.spacing, e.length_unit) for e in entries), figure)
    designs = [entry.design for entry in entries]
    uneven = [d["spacing_cv"] for d in designs if d["error_model"] != "equidistant"]
    text = f"The sections analysed were {spacing} apart"
    if not all(entry.length_unit for entry in entries):
        text += " (no unit was given)"
    if any(uneven):
        text += (
            f" on average, with gaps that varied by {span(uneven, percent)}"
            f"{some(len(uneven), len(entries))}"
        )
    yield f"{text}."
    yield from _cutting(entries)
    yield _sections(entries)
    yield from _point_counting(entries)
    yield _estimators(entries)
    yield from _corrections(entries)
    yield _prediction(entries)
    yield from _measuring_errors(entries)


def cell_counting(entries: Sequence[Entry]) -> Iterator[str]:
    def setting(name: str, power: str = "") -> str:
        return measures(
            (value, entry.length_unit and entry.length_unit + power)
            for entry in entries
            if (value := entry.item.get(name))
        )

    def one_in(name: str) -> str:
        return f"1 in {span((1 / entry.design[name] for entry in entries), figure)}"

    yield (
        f"Of the sections, {one_in('section_fraction')} was sampled, with a counting frame of "
        f"{setting('frame_area', '2')} per grid area of {setting('grid_area', '2')} "
        f"({one_in('area_fraction')})."
    )
    yield from _cutting(entries)
    disectors = sum(bool(entry.item.get("disector_height")) for entry in entries)
    if disectors:
        yield (
            f"The disector's height was {setting('disector_height')}, in a mounted thickness of "
            f"{setting('mounted_thickness')}{some(disectors, len(entries))}."
        )
    if whole := len(entries) - disectors:
        yield f"Cells were counted through the whole thickness{some(whole, len(entries))}."
    yield _sections(entries)
    counts = span(entry.design["counted"] for entry in entries)
    text = f"The sum of the counts ({counts}) was divided by the sampling fractions"
    if any(entry.design["lost"] for entry in entries):
        text += f", with lost sections bridged by the trapezoid rule {_UNEVEN}"
    yield f"{text}."
    yield (
        f"{_CE} {_CALIBRATED}, with counting noise of at least the Poisson variance and any excess "
        "inferred from the counts."
    )


def _cutting(entries: Sequence[Entry]) -> Iterator[str]:
    cut = [(e, e.cut_thickness) for e in entries if e.cut_thickness]
    if not cut:
        return
    sizes = measures(_as_on_a_microtome(size, entry.length_unit) for entry, size in cut)
    text = f"Sections were cut at {sizes}"
    every = {entry.spacing / size for entry, size in cut}
    whole = all(isfinite(k) and isclose(k, round(k), rel_tol=1e-3) for k in every)
    if whole and not entries[0].counts_cells:
        text += f", and 1 in {span(map(round, every))} was analysed"
    yield f"{text}{some(len(cut), len(entries))}."


def _as_on_a_microtome(thickness: float, unit: str | None) -> tuple[float, str | None]:
    small, factor = conversion(unit, "um")
    return (thickness * factor, small) if 1 <= thickness * factor < 1000 else (thickness, unit)


def _sections(entries: Sequence[Entry]) -> str:
    designs = [entry.design for entry in entries]
    counts, lost = [d["sections"] for d in designs], [d["lost"] for d in designs if d["lost"]]
    text = f"{'Each' if len(entries) > 1 else 'The'} estimate rests on {span(counts)} section"
    text += "s" * (max(counts) > 1)
    if any(0 in entry.values for entry in entries):
        text += ", empty ones included"
    if not lost:
        return f"{text}; none was recorded as lost."
    where = some(len(lost), len(entries)) or " in each" * (len(entries) > 1)
    return f"{text}; {span(lost)} more {'were' if max(lost) > 1 else 'was'} lost{where}."


def _point_counting(entries: Sequence[Entry]) -> Iterator[str]:
    if grids := [entry for entry in entries if entry.item.get("area_per_point")]:
        areas = measures((entry.item["area_per_point"], entry.area_unit) for entry in grids)
        points = span(sum(filter(None, entry.values)) for entry in grids)
        yield (
            f"Areas were measured by point counting{some(len(grids), len(entries))}, with an area "
            f"per point of {areas} and a total count of {points}{' per stack' * (len(grids) > 1)}."
        )


def _rule(entry: Entry) -> str:
    """On even sections with none lost, every rule is the plain sum."""
    design, name = entry.design, entry.result["recommended"]
    plain = isclose(entry.best["volume"], entry.result["estimates"]["cavalieri"]["volume"])
    if name == "cavalieri" or (plain and not design["lost"]):
        return "scaled" if design["dropout"] else "sum"
    return str(name)


def _estimators(entries: Sequence[Entry]) -> str:
    rules = Counter(map(_rule, entries))
    if as_sum := rules["trapezoid"] and rules.pop("sum", 0):
        rules["trapezoid"] += as_sum
    ways = [
        _RULES[name] + f" ({counted(rules[name], 'stack')})" * (len(rules) > 1)
        for name in _RULES
        if name in rules
    ]
    text = f"{'Volumes were' if len(entries) > 1 else 'The volume was'} calculated {series(ways)}"
    if rules["trapezoid"] or rules["simpson"]:
        text += f", using the positions of the sections measured {_UNEVEN}"
    if as_sum:
        text += "; on even sections with none lost, that is the sum of the areas times the spacing"
    if rules["simpson"]:
        text += "; Simpson's rule was chosen where its predicted error was the smaller"
    return f"{text}."


def _corrections(entries: Sequence[Entry]) -> Iterator[str]:
    ends = Counter(entry.design["closed_ends"] for entry in entries)
    for count, which in (
        (ends["both"], "Both end sections"),
        (ends["low"] + ends["high"], "One end section"),
    ):
        if count:
            yield (
                f"{which} lay on the object's boundary{some(count, len(entries))}, so nothing was "
                "added beyond."
            )
    if thick := [entry for entry in entries if entry.item.get("overprojection")]:
        thickness = measures((entry.item["overprojection"], entry.length_unit) for entry in thick)
        shares = [e.result["overprojection"]["correction"] / (e.best["volume"] or 1) for e in thick]
        yield (
            f"A correction for overprojection through {thickness} (that thickness times the "
            f"largest area) would subtract {span(shares, percent)}"
            f"{some(len(thick), len(entries))}; the figures here are uncorrected."
        )


def _prediction(entries: Sequence[Entry]) -> str:
    published = [entry for entry in entries if not entry.best["method"].startswith("calibrated")]
    ways = []
    if calibrated := len(entries) - len(published):
        ways.append(_CALIBRATED + some(calibrated, len(entries)))
    if published:
        names = " ".join({entry.best["method"] for entry in published})
        sources = "; ".join(cited for author, cited in _SOURCES.items() if author in names)
        m = span(entry.result["smoothness"]["used"] for entry in published)
        estimated = all(entry.item.get("smoothness") == "estimated" for entry in published)
        ways.append(
            f"by the published formulas ({sources}) for {'an estimated' if estimated else 'a'} "
            f"smoothness of m = {m}{some(len(published), len(entries))}"
        )
    return f"{_CE} {', and '.join(ways)}."


def _measuring_errors(entries: Sequence[Entry]) -> Iterator[str]:
    inferred, given, grids, listed, exact, misplaced = [], [], 0, 0, 0, []
    for entry in entries:
        design, item = entry.design, entry.item
        if item.get("position_error"):
            misplaced.append((item["position_error"], entry.length_unit))
        if item.get("noise_variances"):
            listed += 1
            continue
        grids += bool(item.get("area_per_point"))
        if design["area_error_inferred"]:
            inferred += [design["area_error"]] * (entry.ce is not None)
        elif design["area_error"]:
            given.append(design["area_error"])
        else:
            exact += not item.get("area_per_point")
    shapes = [factor for entry in entries if (factor := entry.item.get("shape_factor"))]
    shape = f" (shape factor {span(shapes)})" if shapes and len(shapes) == grids else ""
    size = percent(root_mean_square(inferred or [0.0])) + " (root mean square)" * (
        len(inferred) > 1
    )
    parts = [
        (grids, f"the noise of point counting{shape}"),
        (len(inferred) * any(inferred), f"an inferred random error {_AT_MEAN.format(size)}"),
        (len(given), f"a stated random error {_AT_MEAN.format(span(given or [0], percent))}"),
        (listed, "a stated measuring variance for each section"),
        (len(misplaced), f"a stated error of {measures(misplaced)} in the measured distances"),
    ]
    if included := [text + some(count, len(entries)) for count, text in parts if count]:
        yield f"It includes {series(included)}."
    if exact:
        yield f"The areas were taken as exact{some(exact, len(entries))}."
