"""The options of /v1/segmentations/estimate."""

import re
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, StrictInt, model_validator

from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_BATCH_ITEMS, MAX_MAGNITUDE
from cavalieri.common.messages import Option, say
from cavalieri.common.units import Quantity, parse_quantity
from cavalieri.schemas.base import WHOLE
from cavalieri.schemas.file_options import FileOptions, NameText

_LONGEST_TEXT = 200


def parse_lengths(text: str) -> list[Quantity]:
    """Return the lengths in text such as "2,0.5,0.5um", or an empty list if it holds anything else.

    A length without a unit has that of the next one that has.
    """
    lengths: list[Quantity] = []
    for part in reversed(re.split(r"[,;x×]", text)):
        found = parse_quantity(part)
        if found is None or not 1 / MAX_MAGNITUDE < found.value < MAX_MAGNITUDE:
            return []
        if (found.unit and found.unit.dimension != 1) or (
            found.unit and lengths and not lengths[0].unit
        ):
            return []
        lengths.insert(
            0, Quantity(found.value, found.unit or (lengths[0].unit if lengths else None))
        )
    return lengths


def _lengths(count: int, wanted: str) -> BeforeValidator:
    """Return a validator that takes `count` lengths as text or a list, and keeps them as text."""

    def checked(value: Any) -> str:
        text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
        if len(text) > _LONGEST_TEXT or len(parse_lengths(text)) != count:
            raise InputError.at([], say("Must be {}.", wanted), "float_parsing")
        return text

    return BeforeValidator(checked)


def _as_text(label: Any) -> Any:
    """Let Python give a label as the number that it is."""
    return format(label, ".15g") if type(label) in (int, float) else label


if TYPE_CHECKING:
    VoxelSize = str
    PixelSize = str
else:
    VoxelSize = Annotated[
        str, _lengths(3, "three lengths above 0 with decimal points, such as 2,0.5,0.5um")
    ]
    PixelSize = Annotated[
        str, _lengths(1, "one length above 0 with a decimal point, such as 0.5um")
    ]


class SegmentationOptions(FileOptions):
    """How to read label images and outlines, and the options of /v1/estimate."""

    voxel_size: VoxelSize | None = None
    """Three lengths in the order of the array's axes, such as 2,0.5,0.5um. For a TIFF that is slice
    distance, pixel height, pixel width. It overrides the file."""
    pixel_size: PixelSize | None = None
    """The width of a square pixel, such as 0.5um, for outlines and single planes. `cut_thickness`
    is then the distance per slice or section number, and `spacing` that between the drawn ones."""
    slices: Literal["all", "sparse"] | None = None
    """What an empty slice means. With all, it is empty. With sparse, it was not drawn. Else told
    from the image."""
    axis: Annotated[StrictInt, Field(ge=0, le=2), WHOLE] | None = None
    """The array axis across which the slices lie: 0, 1 or 2. Else the one along which the drawing
    is sparse, or the file's own slice axis."""
    label: list[Annotated[NameText, BeforeValidator(_as_text)]] = Field(
        default_factory=list, max_length=MAX_BATCH_ITEMS
    )
    """A label or name that is wanted. Repeat it for several. Else all but 0."""
    specimen_column: NameText | None = None
    """The key's column of the files' names, or of the specimen that several files belong to."""
    condition_column: NameText | None = None
    """The key's column of conditions to compare, such as genotypes or treatments."""
    stratum_column: NameText | None = None
    """The key's column of a second factor, such as day or sex."""

    @model_validator(mode="after")
    def _one_scale(self) -> Self:
        for name in ("pixel_size", "cut_thickness", "spacing"):
            if self.voxel_size and getattr(self, name):
                message = say("`voxel_size` already gives this: remove it or {}.", Option(name))
                raise InputError.at([name], message, "contradiction", ((name, ""),))
        return self
