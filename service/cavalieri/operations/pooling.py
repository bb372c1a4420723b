"""Estimates the stacks of one study together, so that they inform each other's tracing error.

A pool is the stacks of one region that one rater measured in one way, whatever their conditions.
Regions differ in how sharp their boundaries are and raters in their care, and two tracings of the
same sections say nothing new of the shape. Pooling changes error bars, and never a volume.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from statistics import median
from typing import Any

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.common.catalogue import notice
from cavalieri.common.messages import Name, joined, say
from cavalieri.estimation.analysis import Survey, analyse, survey
from cavalieri.estimation.pools import learn_priors
from cavalieri.estimation.tracing import Prior, Roughness
from cavalieri.operations.estimate import Numbered, estimate_each, estimate_items, in_groups
from cavalieri.operations.notices import LARGE_AREA_ERROR
from cavalieri.operations.packing import pack
from cavalieri.operations.replies import write_replies
from cavalieri.operations.stacks import Stack
from cavalieri.study.specimens import Labels

# A longer stack shows its own error well, and a study of such stacks would fill the memory.
MOST_SECTIONS_POOLED = 200
_MOST_NAMED = 8
# A survey takes much memory, so those of a huge study are made again when they are needed.
_SURVEYS_KEPT = 8

_Key = tuple[str | None, str | None]
"""A pool's region and rater."""


def estimate_together(
    items: Iterable[object], labels: Sequence[Labels], pool_noise: bool
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Return a reply or an error for each item, and the warnings that concern the whole study.

    `labels` has an entry for each item, at the latest once `items` has yielded it.
    """
    if not pool_noise:
        return estimate_items(items), []

    def key(index: int) -> _Key:
        return labels[index].region, labels[index].rater

    results = estimate_items(items, lambda numbered: _estimate(numbered, key))
    errors = {
        key(index): pool["area_error"]
        for index, result in enumerate(results)
        if (pool := result.get("design", {}).get("pool")) and pool["area_error"] > LARGE_AREA_ERROR
    }
    return results, [_rough_tracings(errors)] if errors else []


def estimate_pooled(stacks: Sequence[Stack]) -> list[dict[str, Any]]:
    """Return a reply for each of several stacks of one region."""
    replies = _estimate(enumerate(stacks), lambda _: (None, None))
    return [replies[index] for index in range(len(stacks))]


def _estimate(numbered: Numbered, key: Callable[[int], _Key]) -> dict[int, dict[str, Any]]:
    """Sort the stacks into pools, and estimate by themselves those that belong to none."""
    pools: dict[tuple[_Key, bool], dict[int, Stack]] = defaultdict(dict)

    def alone() -> Numbered:
        for index, stack in numbered:
            inferred = stack.infers_noise and stack.request.smoothness == "auto"
            if inferred and stack.arrangement.hits and len(stack.values) <= MOST_SECTIONS_POOLED:
                pools[key(index), stack.request.counts is None][index] = stack
            else:
                yield index, stack
        yield from (member for pool in pools.values() if len(pool) == 1 for member in pool.items())

    replies = estimate_each(alone())
    return replies | _in_pools([pool for pool in pools.values() if len(pool) > 1])


def _in_pools(pools: list[dict[int, Stack]]) -> dict[int, dict[str, Any]]:
    """Survey each stack of the pools by itself, learn the priors, and then estimate with those."""
    if not pools:
        return {}
    pool_of = {index: number for number, pool in enumerate(pools) for index in pool}
    groups = list(in_groups(member for pool in pools for member in pool.items()))

    @lru_cache(maxsize=_SURVEYS_KEPT)
    def surveyed(number: int) -> tuple[Survey, Floats]:
        sections, confidence = pack(list(groups[number].values()))
        return survey(sections), confidence

    order = [index for group in groups for index in group]
    evidence = [np.column_stack(surveyed(k)[0].evidence()) for k in range(len(groups))]
    priors = learn_priors(
        Roughness(*np.concatenate(evidence).T),
        np.array([pool_of[index] for index in order]),
        np.array([not stack.slips for group in groups for stack in group.values()]),
    )

    replies: dict[int, dict[str, Any]] = {}
    remaining = np.array(priors)
    for number, group in reversed(list(enumerate(groups))):  # the surveys that were kept come first
        remaining, part = remaining[:, : -len(group)], remaining[:, -len(group) :]
        found, confidence = surveyed(number)
        analysis = analyse(found, confidence, Prior(*part.reshape(-1, *confidence.shape)))
        replies.update(zip(group, write_replies(list(group.values()), analysis), strict=True))
    informed = dict(zip(order, (priors.windows > 0).tolist(), strict=True))
    for pool in pools:
        designs = [replies[index]["design"] for index in pool]
        typical = median([design["area_error"] for design in designs])
        for index, design in zip(pool, designs, strict=True):
            if informed[index]:
                design["area_error_pooled"] = True
                design["pool"] = {"stacks": len(pool), "area_error": typical}
    return replies


def _rough_tracings(errors: dict[_Key, float]) -> dict[str, Any]:
    """Return one warning that names the pools with a large tracing error, the largest first."""
    sizes = [
        joined(
            [
                say("about {:.0%}", errors[region, rater]),
                say("in {}", Name(region)) if region else "",
                say("as traced by {}", Name(rater)) if rater else "",
            ]
        )
        for region, rater in sorted(errors, key=errors.__getitem__, reverse=True)[:_MOST_NAMED]
    ]
    more = len(errors) - len(sizes)
    message = say(
        "Throughout the study, the areas scatter from section to section by {}{}. This was taken "
        "as tracing error, and the intervals allow for it. Twice as many sections would cut its "
        "effect by about 30%. A written rule for the boundary, or a clearer stain, reduces the "
        "scatter itself. If you have measured it by tracing sections twice, give `area_error`.",
        joined(sizes, ", "),
        say(", and by over {:.0%} in {} more", LARGE_AREA_ERROR, more) if more else "",
    )
    return notice("rough_tracings", message)
