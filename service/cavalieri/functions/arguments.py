"""Turns a Python function's arguments into a checked request."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from cavalieri.common.errors import InputError
from cavalieri.schemas.parsing import M, parse

Values: TypeAlias = Sequence[float | None] | ArrayLike

# Here NaN means what null does: a lost section, or no name. Anywhere else it is refused.
_MAY_BE_NAN = frozenset(
    {"areas", "counts", "noise_variances"}
    | {"id", "specimen", "region", "condition", "rater", "sample", "stratum"}
)
_AS_IN_JSON = frozenset({float, int, str, bool, type(None)})


def checked_request(model: type[M], arguments: dict[str, Any]) -> M:
    """Return the arguments as a request. An image in place of the areas is sent to its function."""
    for name in ("areas", "counts"):
        if sum(size > 1 for size in getattr(arguments.get(name), "shape", ())) > 1:
            message = "Give one value per section. For a label image, use estimate_segmentation()."
            raise InputError.at([name], message, "wrong_route")
    return parse(model, _plain(arguments))


def _plain(value: Any, nan_is_null: bool = False) -> Any:
    """Turn arrays, series, tuples and numpy scalars into the lists and numbers of JSON."""
    if hasattr(value, "tolist"):
        value = value.tolist()  # masked values become None
    if isinstance(value, float):
        return None if nan_is_null and value != value else value
    if isinstance(value, list | tuple | range):
        return [
            item if type(item) in _AS_IN_JSON and item == item else _plain(item, nan_is_null)
            for item in value
        ]
    if isinstance(value, Mapping):
        return {key: _plain(item, key in _MAY_BE_NAN) for key, item in value.items()}
    return None if type(value).__name__ == "NAType" else value
