"""The options that a study has however its stacks arrive: as JSON, as tables or as images."""

from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, StrictBool

from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_BATCH_ITEMS
from cavalieri.schemas.base import Accept, Request
from cavalieri.schemas.estimate import MAX_ID_LENGTH

MAX_FORMULAS = 20
MAX_FORMULA_LENGTH = 500


def checked_label(value: Any) -> str | None:
    """Return a name as text, since animals are often numbered. A blank one is no name."""
    if isinstance(value, str) and len(value) <= MAX_ID_LENGTH:
        return value.strip() or None
    if value is None:
        return None
    if type(value) in (int, float) and abs(value) < 2**63 and value == int(value):
        return str(int(value))
    message = f"Must be a whole number or text of at most {MAX_ID_LENGTH:,} characters."
    raise InputError.at([], message, "label")


Label = Annotated[
    str | None, PlainValidator(checked_label, json_schema_input_type=str | int | None)
]
_FormulaText = Annotated[
    str, Field(max_length=MAX_FORMULA_LENGTH, examples=["Both = Left + Right"])
]


class StudyOptions(Request):
    """What to do with the stacks of a study, once they are known."""

    paired: StrictBool | None = None
    """Whether a name in two conditions is one specimen, which gives a paired test. By default it
    is. false: like names are different specimens."""
    split_names: Literal["samples", "regions", "conditions", "strata"] | None = None
    """Takes names such as m1_L and m1_R as one specimen, m1, and says what L and R are: samples,
    regions, conditions or strata."""
    condition_order: list[Label] = Field(default_factory=list, max_length=MAX_BATCH_ITEMS)
    """The conditions, in the order for tables and figures. The first is the default control, and
    any not listed come last. Repeat it for each."""
    derive: list[_FormulaText] = Field(default_factory=list, max_length=MAX_FORMULAS)
    """A further outcome, as "Name = formula", of regions' names, numbers, + - * / and parentheses.
    A name with spaces or signs stands in square brackets. Repeat it for several."""
    pool_noise: StrictBool = True
    """Whether the stacks inform each other's inferred tracing error. If false, each stands alone,
    as in a batch."""
    accept: Accept = Field(default_factory=list)
    """The code of a warning that you have checked and found harmless. It stays in the reply,
    marked `accepted`, and no number changes. Repeat it for several."""
