"""Views of why a study's specimens differ: sampling, repeated tracings and raters."""

from collections.abc import Sequence
from operator import itemgetter
from statistics import fmean

from cavalieri.common.messages import joined, names, say
from cavalieri.presentation.numbers import percent_column
from cavalieri.presentation.views.blocks import Remark, Row, TextTable, View
from cavalieri.presentation.views.findings import Findings
from cavalieri.study.specimens import grouped

_SMALL_SHARE, _LARGE_SHARE = 0.2, 0.5
SHARE = Remark(
    "Sampling share is the part of the variance between specimens that their CEs explain. With few "
    "specimens it is rough, and can pass 100%."
)


def sampling_advice(conditions: Sequence[Row]) -> str:
    """Say where more work would gain most, from each region's mean sampling share.

    The largest share would mislead: each rests on a few specimens, so the largest of them grows
    with the number of conditions.
    """
    known = [row for row in conditions if row["sampling_share"] is not None]
    shares = {
        region: fmean(min(row["sampling_share"], 1) for row in rows)
        for region, rows in grouped(known, itemgetter("region")).items()
    }
    by_gain = grouped(shares, lambda region: _gain(shares[region]))
    within = " within a condition" * any(row["condition"] for row in known)
    return joined(
        say(
            "Sampling {} of the variance between specimens{}{}: {}.",
            _explains([shares[region] for region in regions]),
            within,
            say(" in {}", names(filter(None, regions), 3)) if len(by_gain) > 1 else "",
            gain,
        )
        for gain, regions in by_gain.items()
    )


def _gain(share: float) -> str:
    if share < _SMALL_SHARE:
        return "more specimens will gain more than more sections"
    if share > _LARGE_SHARE:
        return "sampling each specimen more densely will help"
    return "more specimens and denser sampling will both help"


def _explains(shares: Sequence[float]) -> str:
    low, high = (round(100 * share) for share in (min(shares), max(shares)))
    if low == 100 or high == 0:
        return "could explain all" if high else "explains under 1%"
    return f"explains about {high}%" if low == high else f"explains {low} to {high}%"


def repeats(findings: Findings, rows: Sequence[Row]) -> View:
    """Return the tables of repeated tracings, from these rows of `repeatability`."""
    regions = [row["region"] or "" for row in rows]
    interval = findings.interval_name
    agreement = zip(regions, _counts(rows), *_with_intervals(rows, "cv"), strict=True)
    raters = [rater | {"region": row["region"] or ""} for row in rows for rater in row["raters"]]
    offsets = zip(
        *([rater[key] for rater in raters] for key in ("region", "rater")),
        _counts(raters),
        *_with_intervals(raters, "offset", signed=True),
        strict=True,
    )
    sources = ("between_specimens", "between_tracings", "sampling")
    shares = (percent_column(row["budget"][source] for row in rows) for source in sources)
    return [
        TextTable(
            "Repeated tracings",
            ["Region", "Specimens", "CV between tracings", interval],
            list(agreement),
            1,
        ),
        TextTable(
            "Raters", ["Region", "Rater", "Specimens", "Mean offset", interval], list(offsets), 2
        ),
        TextTable(
            "Error budget, as CVs whose squares add up",
            ["Region", "Between specimens", "Between tracings", "Sampling"],
            list(zip(regions, *shares, strict=True)),
            1,
        ),
    ]


def _counts(rows: Sequence[Row]) -> list[str]:
    return [f"{row['specimens']:,}" for row in rows]


def _with_intervals(rows: Sequence[Row], key: str, signed: bool = False) -> list[list[str]]:
    """Return a column of percentages and a column of their intervals, all of one precision."""
    shares = (share for row in rows for share in (row[key], *(row["interval"] or (None, None))))
    texts = percent_column(shares, signed)
    spans = zip(texts[1::3], texts[2::3], strict=True)
    return [texts[::3], [low if low == "-" else f"{low} to {high}" for low, high in spans]]
