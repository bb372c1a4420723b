"""What stands in a list of results for an item that could not be used."""

from typing import Any

from cavalieri.common.errors import InputError
from cavalieri.schemas.estimate import checked_id


def item_error(item: object, error: InputError) -> dict[str, Any]:
    """Return the `{id, error}` of an item, which is a request that may not be valid."""
    try:
        name = checked_id(item.get("id") if isinstance(item, dict) else getattr(item, "id", None))
    except InputError:
        name = None
    return {"id": name, "error": error.detail}
