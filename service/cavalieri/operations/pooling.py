"""Estimates the stacks of one study together, so that they inform each other's tracing error.

A pool is the stacks of one region that one rater measured in one way, whatever their conditions.
Regions differ in how sharp their boundaries are and raters in their care, and two tracings of the
same sections say nothing new of the shape. Pooling changes error bars, and never a volume.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from statistics import median
from typing import Any

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.common.catalogue import notice
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, joined, say
from cavalieri.estimation.analysis import Survey, analyse, survey
from cavalieri.estimation.pools import learn_priors
from cavalieri.estimation.tracing import Prior, Roughness
from cavalieri.operations.estimate import estimate_items, estimate_stacks, in_groups
from cavalieri.operations.items import item_error
from cavalieri.operations.notices import LARGE_AREA_ERROR
from cavalieri.operations.packing import pack
from cavalieri.operations.replies import write_replies
from cavalieri.operations.stacks import Stack, prepare
from cavalieri.schemas.estimate import EstimateRequest
from cavalieri.schemas.parsing import parse
from cavalieri.study.specimens import Labels

_MOST_NAMED = 8
# A survey takes much memory, so those of a huge study are made again when they are needed.
_SURVEYS_KEPT = 8


def estimate_together(
    items: Iterable[object], labels: Sequence[Labels], pool_noise: bool
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Return a reply or an error for each item, and the warnings that concern the whole study.

    `labels` has an entry for each item, at the latest once `items` has yielded it.
    """
    if not pool_noise:
        return estimate_items(items), []
    stacks: dict[int, Stack] = {}
    results: dict[int, dict[str, Any]] = {}
    for index, item in enumerate(items):
        try:
            stacks[index] = prepare(parse(EstimateRequest, item))
        except InputError as error:
            results[index] = item_error(item, error)
    keys = [(labels[index].region, labels[index].rater) for index in stacks]
    replies = estimate_pooled(list(stacks.values()), keys)
    results.update(zip(stacks, replies, strict=True))
    return [results[index] for index in range(len(results))], _rough_tracings(replies, keys)


def estimate_pooled(
    stacks: Sequence[Stack], keys: Sequence[tuple[str | None, str | None]] | None = None
) -> list[dict[str, Any]]:
    """Return a reply for each stack. `keys` has their regions and raters, if those differ."""
    pools: dict[object, list[int]] = defaultdict(list)
    for index, stack in enumerate(stacks):
        if stack.infers_noise and stack.request.smoothness == "auto" and stack.arrangement.hits:
            pools[keys and keys[index], stack.request.counts is None].append(index)
    replies = _in_pools(stacks, [pool for pool in pools.values() if len(pool) > 1])
    alone = [index for index in range(len(stacks)) if index not in replies]
    replies.update(zip(alone, estimate_stacks([stacks[index] for index in alone]), strict=True))
    return [replies[index] for index in range(len(stacks))]


def _in_pools(stacks: Sequence[Stack], pools: list[list[int]]) -> dict[int, dict[str, Any]]:
    """Survey each stack of the pools by itself, learn the priors, and then estimate with those."""
    if not pools:
        return {}
    pool_of = {index: number for number, pool in enumerate(pools) for index in pool}
    groups = list(in_groups((index, stacks[index]) for index in pool_of))

    @lru_cache(maxsize=_SURVEYS_KEPT)
    def surveyed(number: int) -> tuple[Survey, Floats]:
        sections, confidence = pack(list(groups[number].values()))
        return survey(sections), confidence

    order = [index for group in groups for index in group]
    evidence = [np.column_stack(surveyed(k)[0].evidence()) for k in range(len(groups))]
    priors = learn_priors(
        Roughness(*np.concatenate(evidence).T),
        np.array([pool_of[index] for index in order]),
        np.array([not stacks[index].slips for index in order]),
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


def _rough_tracings(
    replies: list[dict[str, Any]], keys: Sequence[tuple[str | None, str | None]]
) -> list[dict[str, Any]]:
    """Return one warning that names the pools with a large tracing error, if there are any."""
    errors = {
        key: pool["area_error"]
        for key, reply in zip(keys, replies, strict=True)
        if (pool := reply["design"].get("pool")) and pool["area_error"] > LARGE_AREA_ERROR
    }
    if not errors:
        return []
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
    return [notice("rough_tracings", message)]
