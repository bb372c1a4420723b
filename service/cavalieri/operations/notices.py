"""The warnings of an estimate. docs/validation.md has the measurements behind the thresholds."""

from collections.abc import Iterator
from math import hypot, sqrt
from typing import Any, NamedTuple

from cavalieri.common.catalogue import notice
from cavalieri.operations.extent_notices import end_notices, size_notices, unseen_end_notices
from cavalieri.operations.stacks import Stack

FEW_SECTIONS = 5
HEAVY_LOSS = 0.25
TINY_CE = 0.001
LARGE_AREA_ERROR = 0.05
HIGHEST_CHECKED_CONFIDENCE = 0.99
_SLIGHT_CV = 0.01


class Diagnostics(NamedTuple):
    measured_cv: float
    mean_gap: float
    zigzag: float
    area_error: float
    ce: float | None
    simpson_unstable: bool
    order_unstable: bool
    smoothness_estimable: bool


def notices(stack: Stack, found: Diagnostics) -> list[dict[str, Any]]:
    return [
        *size_notices(stack),
        *_of_areas(stack, found),
        *_of_loss(stack),
        *_of_gaps(stack, found),
    ]


def _of_areas(stack: Stack, found: Diagnostics) -> Iterator[dict[str, Any]]:
    hits = stack.arrangement.hits
    if hits == 0:
        yield notice(
            "empty",
            "No section hit the object, so nothing is known of its volume or the error. If it is "
            "there, it lies between sections: cut closer.",
        )
        return
    if hits <= FEW_SECTIONS:
        yield notice(
            "few_sections",
            f"Only {hits} section{'s' * (hits > 1)} hit the object, too few to show its shape, so "
            "the error bar is a rough guide. Use 8 or more.",
        )
    yield from end_notices(stack)
    if found.zigzag > 0.5 and not stack.noise_stated:
        yield from _of_zigzag(stack, found)
    if found.ce is not None and found.ce < TINY_CE and not stack.noise_stated:
        yield notice(
            "tiny_error",
            "The error is below 0.1%, so errors in tracing areas and measuring positions probably "
            "exceed it. Give `area_error` and `position_error` to include them.",
        )
    if stack.request.smoothness == "estimated" and not found.smoothness_estimable:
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


def _of_zigzag(stack: Stack, found: Diagnostics) -> Iterator[dict[str, Any]]:
    seen = "The areas step or zigzag from section to section: check the sections' order."
    if not stack.infers_noise:
        yield notice(
            "rough_profile",
            f"{seen} If that is measuring error, the interval may be too narrow: give its size as "
            "`area_error`.",
        )
    elif found.area_error > LARGE_AREA_ERROR:
        yield notice(
            "rough_profile",
            f"{seen} This was taken as a measuring error of {found.area_error:.0%}, which a few "
            "sections show only roughly. If you know it, give `area_error`: 0 for exact areas.",
        )


def _of_loss(stack: Stack) -> Iterator[dict[str, Any]]:
    arrangement = stack.arrangement
    if arrangement.lost:
        yield notice(
            "lost_sections",
            f"{arrangement.lost} section{' was' if arrangement.lost == 1 else 's were'} lost. The "
            "trapezoid and Simpson estimates bridge the gap, so report the recommended one. A "
            "section that only missed the object should have area 0 instead.",
        )
        yield from unseen_end_notices(stack)
    if (
        arrangement.lost_nearby
        and (share := arrangement.lost_nearby / (arrangement.lost_nearby + arrangement.hits))
        >= HEAVY_LOSS
    ):
        yield notice(
            "heavy_loss",
            f"{share:.0%} of the sections through the object are lost, so much of the "
            "volume is interpolated, and a feature may have gone unseen. Measure neighbouring "
            "sections in their place if you can.",
        )
    if stack.scenario.hidden_loss and stack.dropout:
        yield notice(
            "unlocated_loss",
            "A dropout is stated but no section is marked lost, so all volumes are scaled up by "
            "1 / (1 - dropout). If you know which were lost, or that none was, list them as null "
            "and remove `dropout`: the result will be far more precise.",
        )
    elif stack.dropout and not arrangement.lost:
        yield notice(
            "unlocated_loss",
            "A dropout is stated but the gaps show no lost section. The Cavalieri volume is scaled "
            "up by 1 / (1 - dropout) all the same, so report the recommended one. If none was "
            "lost, remove `dropout`; otherwise give the intended `spacing`.",
        )


def _largest_cv_by_chance(stack: Stack, count: int) -> float:
    """Four standard errors above what is stated, and at least a quarter."""
    expected = hypot(stack.spacing_cv, sqrt(2) * stack.position_error)
    return max(_SLIGHT_CV, expected * (1 + max(0.25, 4 / sqrt(2 * max(count - 1, 1)))))


def _of_gaps(stack: Stack, found: Diagnostics) -> Iterator[dict[str, Any]]:
    scenario, arrangement = stack.scenario, stack.arrangement
    if scenario.measured:
        count = len(arrangement.gaps) - 2
        tolerance = max(0.015, 3 * max(found.measured_cv, stack.spacing_cv) / sqrt(max(count, 1)))
        # With a wrong spacing the gaps all seem to hide lost sections.
        if count and (
            abs(found.mean_gap - 1) > min(tolerance, 0.4) or min(arrangement.steps[1:-1]) > 1
        ):
            yield notice(
                "spacing_mismatch",
                "The measured gaps do not match `spacing`, which the Cavalieri estimate and the "
                "count of lost sections rely on. Check its value and unit, or leave it out.",
            )
        elif stack.kind == "equidistant" and found.measured_cv > _SLIGHT_CV:
            yield notice(
                "spacing_mismatch",
                f"The gaps vary by {found.measured_cv:.0%}, but the error model says equidistant. "
                "Leave out `error_model.kind`.",
            )
        elif scenario.cv_known and found.measured_cv > _largest_cv_by_chance(stack, count):
            yield notice(
                "spacing_mismatch",
                f"The gaps vary by {found.measured_cv:.0%}, far more than stated, so the error "
                "bars may be too narrow. Leave out `error_model.spacing_cv`.",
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
            "The gaps were not measured, so their errors are taken to add up, the worse case. "
            'If each section is displaced on its own, set `error_model.kind` to "perturbed".',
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
            f"The gaps are too uneven for the rule of order {scenario.order}, which can be far "
            "off, even negative. Report the recommended estimate.",
        )
