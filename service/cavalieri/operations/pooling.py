"""Estimates the stacks of one study together, so that they inform each other's tracing error."""

from collections.abc import Iterable, Sequence
from typing import Any

from cavalieri.operations.estimate import estimate_items, estimate_stacks
from cavalieri.operations.stacks import Stack
from cavalieri.study.specimens import Labels


def estimate_together(
    items: Iterable[object], labels: Sequence[Labels], pool_noise: bool
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Return a reply or an error for each item, and the warnings that concern the whole study.

    `labels` has an entry for each item, at the latest once `items` has yielded it.
    """
    return estimate_items(items), []


def estimate_pooled(stacks: Sequence[Stack]) -> list[dict[str, Any]]:
    """Return a reply for each of several stacks of one region."""
    return estimate_stacks(stacks)
