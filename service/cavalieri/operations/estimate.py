"""/v1/estimate and its batch. Replies are plain dictionaries in the shape of `EstimateResult`."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from cavalieri.common.errors import InputError
from cavalieri.estimation.analysis import analyse, survey
from cavalieri.estimation.sections import Scenario
from cavalieri.operations.items import item_error
from cavalieri.operations.packing import pack, packed_width
from cavalieri.operations.replies import write_replies
from cavalieri.operations.stacks import Stack, prepare
from cavalieri.schemas.estimate import EstimateRequest
from cavalieri.schemas.parsing import parse

# Stacks of one scenario and width are computed together, once they have this many places. That
# keeps the arrays within the processor's cache.
_PLACES_AT_ONCE = 20_000
# However many scenarios there are, no more places than this wait, which bounds the memory.
_MOST_WAITING = 1_000_000

Numbered = Iterable[tuple[int, Stack]]


def estimate_request(request: EstimateRequest) -> dict[str, Any]:
    """Return the reply for one stack."""
    return _compute([prepare(request)])[0]


def estimate_each(numbered: Numbered) -> dict[int, dict[str, Any]]:
    """Return each stack's reply under its number, exactly as if it were sent alone."""
    replies: dict[int, dict[str, Any]] = {}
    for group in in_groups(numbered):
        replies.update(zip(group, _compute(list(group.values())), strict=True))
    return replies


def estimate_items(
    items: Iterable[object],
    estimate: Callable[[Numbered], dict[int, dict[str, Any]]] = estimate_each,
) -> list[dict[str, Any]]:
    """Return a reply or an `{id, error}` for each item, which is a request not yet validated."""
    errors: dict[int, dict[str, Any]] = {}

    def stacks() -> Iterator[tuple[int, Stack]]:
        for index, item in enumerate(items):
            try:
                yield index, prepare(parse(EstimateRequest, item))
            except InputError as error:
                errors[index] = item_error(item, error)

    results = estimate(stacks()) | errors
    return [results[index] for index in range(len(results))]


def estimate_stacks(stacks: Sequence[Stack]) -> list[dict[str, Any]]:
    """Return a reply for each stack, exactly as if it were sent alone."""
    replies = estimate_each(enumerate(stacks))
    return [replies[index] for index in range(len(stacks))]


def in_groups(numbered: Numbered) -> Iterator[dict[int, Stack]]:
    """Yield the stacks by their numbers, in groups that can be packed into one array."""
    groups: dict[tuple[Scenario, int], dict[int, Stack]] = defaultdict(dict)
    waiting = 0
    for index, stack in numbered:
        width = packed_width(len(stack.values))
        group = groups[stack.scenario, width]
        group[index] = stack
        waiting += width
        if len(group) * width >= _PLACES_AT_ONCE or waiting >= _MOST_WAITING:
            waiting -= len(group) * width
            yield groups.pop((stack.scenario, width))
    yield from groups.values()


def _compute(stacks: Sequence[Stack]) -> list[dict[str, Any]]:
    sections, confidence = pack(stacks)
    replies = write_replies(stacks, analyse(survey(sections), confidence))
    _take_second_step(stacks, replies)
    return replies


def _take_second_step(stacks: Sequence[Stack], replies: list[dict[str, Any]]) -> None:
    """Redo with the published formulas each stack that asks for its estimated m, and has one."""
    again = {
        index: prepare(stack.request.model_copy(update={"smoothness": m}))
        for index, (stack, reply) in enumerate(zip(stacks, replies, strict=True))
        if stack.request.smoothness == "estimated"
        if (m := reply["smoothness"]["estimated"]) is not None
    }
    for index, reply in estimate_each(again.items()).items():
        replies[index] = reply
