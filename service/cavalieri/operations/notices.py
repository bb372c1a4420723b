"""The warnings of an estimate.

The most frequent ones are built once and shared between replies, so a warning is never changed in
place.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import hypot, sqrt
from typing import Any, NamedTuple

from cavalieri.common.catalogue import notice
from cavalieri.common.cures import Answer, giving
from cavalieri.common.messages import Aside, Choice, Measure, Section, joined, say
from cavalieri.estimation.slips import neighbours
from cavalieri.operations.extent_notices import (
    end_notices,
    question,
    size_notices,
    unseen_end_notices,
)
from cavalieri.operations.stacks import Stack

FEW_SECTIONS = 5
HEAVY_LOSS = 0.25
TINY_CE = 0.001
LARGE_AREA_ERROR = 0.05
HIGHEST_CHECKED_CONFIDENCE = 0.99
_SLIGHT_CV = 0.01
_MOST_NAMED = 5
_NONE_LOST = Answer("No section was lost", giving(dropout=""))


class Figures(NamedTuple):
    """One stack's share of an Analysis, as plain numbers. A flag is 0 or 1."""

    spacing_cv: float
    cumulative: float
    mean_gap: float
    measured_cv: float
    variance_m0: float
    variance_m1: float
    variance_q: float
    q: float
    area_error: float
    smoothness_used: float
    smoothness_estimated: float
    zigzag: float
    recommended: float
    simpson_unstable: float
    order_unstable: float


def notices(
    stack: Stack, found: Figures, ce: float | None, smoothness_estimable: bool
) -> list[dict[str, Any]]:
    """Return the warnings of one stack, before any of them is accepted."""
    return [
        *size_notices(stack),
        *_of_areas(stack, found, ce, smoothness_estimable),
        *_of_loss(stack),
        *_of_gaps(stack, found),
    ]


def _of_areas(
    stack: Stack, found: Figures, ce: float | None, smoothness_estimable: bool
) -> Iterator[dict[str, Any]]:
    hits = stack.arrangement.hits
    if hits == 0:
        yield notice(
            "empty",
            "No section hit the object, so nothing is known of its volume or the error. If it is "
            "there, it lies between sections: cut closer.",
        )
        return
    if hits <= FEW_SECTIONS:
        yield _few_sections(hits)
    yield from end_notices(stack)
    if stack.slips:
        yield _of_slips(stack)
    if found.zigzag > 0.5 and not stack.noise_stated:
        yield from _of_zigzag(stack, found)
    if ce is not None and ce < TINY_CE and not stack.noise_stated:
        yield notice(
            "tiny_error",
            "The error is below 0.1%, so errors in tracing areas and measuring positions probably "
            "exceed it. Give `area_error` and `position_error` to include them.",
        )
    if stack.request.smoothness == "estimated" and not smoothness_estimable:
        yield notice(
            "smoothness_not_estimated",
            "The smoothness m can be estimated only from five or more even sections through the "
            "object, with open ends and none lost. The default error bar is given instead. For a "
            "published formula, set `smoothness` to 0, 1, 2 or 3.",
        )
    if stack.request.confidence > HIGHEST_CHECKED_CONFIDENCE:
        yield notice(
            "extreme_confidence",
            "Coverage has been checked up to a confidence of 0.99 only: use that or less.",
        )


@lru_cache(maxsize=256)
def _few_sections(hits: int) -> dict[str, Any]:
    return notice(
        "few_sections",
        say(
            "Only {} section{} hit the object, too few to show its shape, so the error bar is "
            "a rough guide. Use 8 or more.",
            hits,
            "s" * (hits > 1),
        ),
    )


def _of_slips(stack: Stack) -> dict[str, Any]:
    """Name the sections that are out of line, and quote the one that departs the most."""
    slips = stack.slips
    value, (before, after) = stack.values[slips[0]], neighbours(stack.values, slips[0])
    worst, *others = (Section(stack.indices[k]) for k in slips[:_MOST_NAMED])
    seen = say(
        "The value on {}{} is {}, far {} than the {} and {} on either side. It was used as it "
        "stands.",
        worst,
        "" if stack.values[slips[0] + 1] or value else " and on the next",
        Measure(value),
        "less" if value < before else "more",
        Measure(before),
        Measure(after),
    )
    advice = (
        "Check it for a slip, such as a misplaced decimal point or a damaged section."
        if value
        else say(
            "A 0 says that the section missed the object. If it was lost or not traced, write "
            '"lost" in its cell{}, and the gap will be bridged.',
            Aside(" (null in JSON, None in Python)"),
        )
    )
    more = "" if len(slips) <= _MOST_NAMED else say(", and {} more", len(slips) - _MOST_NAMED)
    also = say("Check {}{} too.", joined(others, ", "), more) if others else ""
    answers = [
        Answer("The section was lost: I will mark it so"),
        Answer("The value is mistyped: I will correct it"),
    ]
    warning = question("suspect_section", joined([seen, advice, also]), answers=answers)
    return warning | {"section": worst.index}


def _of_zigzag(stack: Stack, found: Figures) -> Iterator[dict[str, Any]]:
    seen = "The areas step or zigzag from section to section: check the sections' order."
    if not stack.infers_noise:
        yield notice(
            "rough_profile",
            say(
                "{} If that is measuring error, the interval may be too narrow: give its size as "
                "`area_error`.",
                seen,
            ),
        )
    elif found.area_error > LARGE_AREA_ERROR:
        yield notice(
            "rough_profile",
            say(
                "{} This was taken as a measuring error of {:.0%}, which a few sections show only "
                "roughly. If you know it, give `area_error`: 0 for exact areas.",
                seen,
                found.area_error,
            ),
        )


def _of_loss(stack: Stack) -> Iterator[dict[str, Any]]:
    arrangement = stack.arrangement
    if arrangement.lost:
        yield _lost_sections(arrangement.lost)
        yield from unseen_end_notices(stack)
    if (
        arrangement.lost_nearby
        and (share := arrangement.lost_nearby / (arrangement.lost_nearby + arrangement.hits))
        >= HEAVY_LOSS
    ):
        yield _heavy_loss(share)
    if stack.scenario.hidden_loss and stack.dropout:
        yield question(
            "unlocated_loss",
            "A dropout is stated but no section is marked lost, so all volumes are scaled up by "
            "1 / (1 - dropout). If you know which were lost, or that none was, list them as null "
            "and remove `dropout`: the result will be far more precise.",
            answers=[
                _NONE_LOST,
                Answer("I know which were lost, and will mark them"),
                Answer("Some were lost, at unknown places", giving(accept="unlocated_loss")),
            ],
        )
    elif stack.dropout and not arrangement.lost:
        yield question(
            "unlocated_loss",
            "A dropout is stated but the gaps show no lost section. The Cavalieri volume is scaled "
            "up by 1 / (1 - dropout) all the same, so report the recommended one. If none was "
            "lost, remove `dropout`; otherwise give the intended `spacing`.",
            answers=[_NONE_LOST, Answer("The intended spacing is smaller", giving(spacing=None))],
        )


@lru_cache(maxsize=256)
def _lost_sections(lost: int) -> dict[str, Any]:
    return notice(
        "lost_sections",
        say(
            "{} {} lost. The trapezoid and Simpson estimates bridge the gap, so report the "
            "recommended one. A section that only missed the object should have area 0 "
            "instead.",
            lost,
            "section was" if lost == 1 else "sections were",
        ),
    )


@lru_cache(maxsize=256)
def _heavy_loss(share: float) -> dict[str, Any]:
    return question(
        "heavy_loss",
        say(
            "{:.0%} of the sections through the object are lost, so much of the volume is "
            "interpolated, and a feature may have gone unseen. Measure neighbouring sections "
            "in their place if you can.",
            share,
        ),
        answers=[
            Answer("I will measure other sections in their place"),
            Answer("They missed the object: I will give them area 0"),
        ],
    )


def _largest_cv_by_chance(stack: Stack, count: int) -> float:
    """Four standard errors above what is stated, and at least a quarter."""
    expected = hypot(stack.spacing_cv, sqrt(2) * stack.position_error)
    return max(_SLIGHT_CV, expected * (1 + max(0.25, 4 / sqrt(2 * max(count - 1, 1)))))


def _of_gaps(stack: Stack, found: Figures) -> Iterator[dict[str, Any]]:
    scenario, arrangement = stack.scenario, stack.arrangement
    if scenario.measured:
        count = len(arrangement.gaps) - 2
        by_chance = 3 * max(found.measured_cv, stack.spacing_cv) / sqrt(count or 1)
        # With a wrong spacing the gaps all seem to hide lost sections.
        if count and (
            abs(found.mean_gap - 1) > min(max(0.015, by_chance), 0.4)
            or (arrangement.lost and min(arrangement.steps[1:-1]) > 1)
        ):
            yield question(
                "spacing_mismatch",
                "The measured gaps do not match `spacing`, which the Cavalieri estimate and the "
                "count of lost sections rely on. Check its value and unit, or leave it out.",
                answers=[
                    Answer("The positions are right, and the spacing is not", giving(spacing="")),
                    Answer("The spacing is right: I will correct the positions"),
                ],
            )
        elif stack.kind == "equidistant" and found.measured_cv > _SLIGHT_CV:
            yield question(
                "spacing_mismatch",
                say(
                    "The gaps vary by {:.0%}, but the error model says equidistant. Leave out "
                    "`error_model.kind`.",
                    found.measured_cv,
                ),
                answers=[Answer("The gaps do vary", giving(error_model=""))],
            )
        elif scenario.cv_known and found.measured_cv > _largest_cv_by_chance(stack, count):
            yield question(
                "spacing_mismatch",
                say(
                    "The gaps vary by {:.0%}, far more than stated, so the error bars may be too "
                    "narrow. Leave out `error_model.spacing_cv`.",
                    found.measured_cv,
                ),
                answers=[Answer("The gaps vary as measured", giving(spacing_cv=""))],
            )
        if scenario.hidden_error:
            yield notice(
                "nominal_positions",
                "The positions vary far less than `spacing_cv` says, so they were taken as the "
                "intended ones and that error was added. If they are measured, remove it.",
            )
    if scenario.hidden_error and stack.kind == "auto":
        yield notice(
            "assumed_cumulative",
            say(
                "The gaps were not measured, so their errors are taken to add up, the worse case. "
                "If each section is displaced on its own, set `error_model.kind` to {}.",
                Choice("error_model", "perturbed"),
            ),
        )
    if found.simpson_unstable:
        yield notice(
            "simpson_unstable",
            "Neighbouring gaps differ so much that Simpson's rule can be far off, even negative. "
            "Report the trapezoid estimate.",
        )
    if found.order_unstable:
        yield notice(
            "newton_cotes_unstable",
            say(
                "The gaps are too uneven for the rule of order {}, which can be far off, even "
                "negative. Report the recommended estimate.",
                scenario.order,
            ),
        )
