"""The shape that one object's areas have along its sections."""

from collections.abc import Sequence
from itertools import pairwise


def is_a_hump(areas: Sequence[float], detour: float = 1.25) -> bool:
    """Far larger inside, and travelling at most `detour` times the direct way up and down."""
    if len(areas) < 3:
        return False
    direct = 2 * max(areas) - areas[0] - areas[-1]
    travelled = sum(abs(b - a) for a, b in pairwise(areas))
    return max(areas) > 1.5 * max(areas[0], areas[-1]) and travelled < detour * direct
