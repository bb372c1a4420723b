"""What all requests and replies have in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    SerializationInfo,
    SkipValidation,
    StrictInt,
    model_validator,
)

from cavalieri.common.catalogue import WARNINGS, notice
from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_MAGNITUDE, MAX_SEED
from cavalieri.version import __version__

if TYPE_CHECKING:
    from cavalieri.presentation.drawings import Drawing


def _whole(value: object) -> object:
    """Take a float such as 1e5 as a whole number, since R and MATLAB have only doubles."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


# Strict, or `true` and "1" would pass for 1.0.
Real = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Number = Annotated[Real, Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
NonNegative = Annotated[Real, Field(ge=0, le=MAX_MAGNITUDE)]
Positive = Annotated[Real, Field(gt=0, le=MAX_MAGNITUDE)]
# Goes after the bounds: before them, the JSON schema loses its minimum and maximum.
WHOLE = BeforeValidator(_whole)
Seed = Annotated[StrictInt, Field(ge=0, le=MAX_SEED), WHOLE]


def _known_code(code: str) -> str:
    if code not in WARNINGS:
        close = get_close_matches(code, WARNINGS, 1)
        advice = f"did you mean {close[0]}?" if close else "give the `code` of a warning."
        raise InputError.at([], f"No warning has this code: {advice}", "literal_error")
    return code


Code = Annotated[str, Field(max_length=60, examples=["truncated"]), AfterValidator(_known_code)]
Accept = Annotated[list[Code], Field(max_length=200)]


WITH_PARTS = "with parts"
"""The `context` for `model_dump` that keeps each message's parts, for a door that rewords them."""


def _dumped(message: str, info: SerializationInfo) -> str:
    """Return a plain string unless parts are wanted, since YAML writers refuse any other kind."""
    return message if info.context == WITH_PARTS else str(message)


# Validation would make a plain string of a message, and so lose its parts.
MessageText = Annotated[str, SkipValidation, PlainSerializer(_dumped)]


class Request(BaseModel):
    """Input. Unknown fields are refused, so that a misspelt option is never ignored."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


class Output(BaseModel):
    """Part of a reply. A NaN or an infinity raises here instead of turning into `null`."""

    model_config = ConfigDict(
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        json_schema_serialization_defaults_required=True,
    )


@dataclass(frozen=True)
class _Sections:
    """What a figure needs of the request. It has no say in whether two replies are equal."""

    fields: Mapping[str, Any] = field(default_factory=dict, compare=False)


class Reply(Output):
    """A whole reply."""

    version: str = __version__
    """The release of Cavalieri that computed this."""

    _sections: _Sections = _Sections()

    # The methods load presentation when they are called, which keeps every command's start short.

    def to_pandas(self, part: str | None = None) -> Any:
        """Return a DataFrame, which has the CSV's columns for volumes and numbers of cells.

        `part` names another of the reply's lists, such as "conditions", "comparisons" or
        "derived". With "short" there is a row per specimen and a column per outcome.
        """
        from cavalieri.presentation.frames import to_frame

        return to_frame(self.model_dump(), part)

    def figure(
        self,
        of: str | int | None = None,
        *,
        kind: str | None = None,
        bars: Literal["interval", "sd", "sem"] = "interval",
        from_zero: bool = False,
        width: float = 640,
    ) -> "Drawing":
        """Draw the main figure, or that of the region, formula or result that `of` names.

        A notebook shows it, and its `save("figure.svg")` writes it. `kind` chooses another figure:
        "fractions", "profiles" or "budget" of a region; "strip", "estimators" or "budget" of a
        result. `bars` and `from_zero` apply to figures of means, and `width` is in pixels.
        """
        from cavalieri.presentation.drawings import drawing

        choices = {"bars": bars, "from_zero": from_zero, "width": width}
        return drawing({**self.model_dump(), **self._sections.fields}, of, kind, choices)

    def __repr__(self) -> str:
        from cavalieri.presentation.printing.notebook import as_text

        return as_text(self.model_dump())

    __str__ = __repr__

    def _repr_html_(self) -> str:
        from cavalieri.presentation.drawings import figure_html
        from cavalieri.presentation.printing.notebook import as_html

        reply = self.model_dump()
        return as_html(reply) + figure_html({**reply, **self._sections.fields})


def keep_sections(reply: Reply, stack: Mapping[str, Any], units: Mapping[str, Any]) -> None:
    """Let a reply that does not repeat its sections draw them. Both are as in a table's reply."""
    reply._sections = _Sections({"stacks": [stack], "reading": units})


class Setting(Output):
    """One option of a cure. To apply a cure, replace each option it names by its values."""

    option: str
    """The option's name. A repeatable one may be listed several times."""
    value: str | None
    """As in a query string. null: only you know it. Empty: remove the option."""


class Alternative(Output):
    """One answer to a warning or a refusal: something that may be true of your data."""

    label: str
    """What you would be saying, such as "These are slabs"."""
    cure: list[Setting]
    """The options that say so. Empty where no option helps, and the data must change."""


class Notice(Output):
    """Something to know before using the result."""

    code: str = Field(json_schema_extra={"x-extensible-enum": [*WARNINGS]})
    """A stable name for the kind of warning. More may be added."""
    message: MessageText
    """What was noticed, and what to do."""
    may_change_volume: bool = False
    """Whether the result itself may be wrong, and not only its error bar or its name."""
    cure: list[Setting] = Field(default_factory=list)
    """The options that would settle it, if the doubt is justified."""
    answers: list[Alternative] = Field(default_factory=list)
    """The answers to choose between. For a doubt, one of them accepts the result as it is."""
    accepted: bool = False
    """Whether the request lists this code in `accept`."""
    section: int | None = Field(default=None, exclude_if=lambda index: index is None)
    """The index of the section that it is about, counting from 0. Present only if there is one."""

    @model_validator(mode="before")
    @classmethod
    def _from_catalogue(cls, data: Any) -> Any:
        if (
            isinstance(data, dict)
            and "may_change_volume" not in data
            and data.get("code") in WARNINGS
        ):
            return notice(data["code"], "") | data
        return data


class Problem(Output):
    """One thing wrong with a request."""

    loc: list[str | int]
    """The field and index; for a table, the row and column."""
    msg: str
    """What is wrong, and what to change."""
    type: str
    """A stable name for the kind of fault."""
    cure: list[Setting] = Field(default_factory=list, exclude_if=lambda cure: not cure)
    """The options of a table that would settle it. Present only where some would."""
    answers: list[Alternative] = Field(default_factory=list, exclude_if=lambda some: not some)
    """The answers to choose between. Present only where there are some."""


class Refusal(Output):
    """The body of every error reply."""

    detail: list[Problem]
    """What is wrong."""
