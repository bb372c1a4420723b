"""The options of `estimate_table` and `estimate_segmentation`, as an editor shows them.

The schemas check and describe them, and a test holds these lists to the schemas.
"""

from collections.abc import Callable, Sequence
from inspect import Parameter, signature
from textwrap import fill
from typing import Any, Literal, TypedDict, TypeVar, get_type_hints

from cavalieri.schemas.estimate import ClosedEnds, ErrorKind
from cavalieri.schemas.file_options import FileOptions

F = TypeVar("F", bound=Callable[..., Any])
Texts = str | Sequence[str]
Sized = float | str | None
"""A number, or text with its unit such as "240um"."""


class FileKeywords(TypedDict, total=False):
    """The options for files of either kind."""

    spacing: Sized
    cut_thickness: Sized
    every: int | None
    missing: Literal["lost", "empty"] | None
    files_are: Literal["specimens", "sections"] | None
    length_unit: str | None
    volume_unit: str | None
    closed_ends: ClosedEnds
    specimen_column: str | None
    condition_column: str | None
    stratum_column: str | None
    control: str | None
    condition_order: Texts
    paired: bool | None
    split_names: Literal["samples", "regions", "conditions", "strata"] | None
    derive: Texts
    reference_region: str | None
    pool_noise: bool
    accept: Texts
    area_error: float | None
    overprojection: Sized
    error_model: ErrorKind
    spacing_cv: float | None
    dropout: float | None
    smoothness: Literal["auto", "estimated", 0, 1, 2, 3]
    order: int | None
    confidence: float


class TableKeywords(FileKeywords, total=False):
    """The options for tables."""

    area_column: Texts
    position_column: str | None
    section_column: str | None
    gap_column: str | None
    thickness_column: str | None
    error_column: str | None
    region_column: str | None
    rater_column: str | None
    sample_column: str | None
    mounted_thickness_column: str | None
    ignore_column: Texts
    group_by: Texts
    sections_in: Literal["rows", "columns"] | None
    sheet: str | None
    area_unit: str | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    area_per_point: float | None
    shape_factor: float | None
    frame_area: Sized
    grid_area: Sized
    disector_height: Sized
    mounted_thickness: Sized
    position_error: float | None


class SegmentationKeywords(FileKeywords, total=False):
    """The options for label images and outlines."""

    voxel_size: str | Sequence[float | str] | None
    pixel_size: Sized
    slices: Literal["all", "sparse"] | None
    axis: int | None
    label: int | str | Sequence[int | str]


def showing(keywords: type, model: type[FileOptions]) -> Callable[[F], F]:
    """Return a decorator that lists a function's `**options` for help() and for notebooks."""

    def decorate(function: F) -> F:
        own, fields = signature(function), model.model_fields
        listed = [
            Parameter(
                name,
                Parameter.KEYWORD_ONLY,
                default=fields[name].get_default(call_default_factory=True),
                annotation=kind,
            )
            for name, kind in get_type_hints(keywords).items()
            if name in fields
        ]
        *named, options = own.parameters.values()
        whole = own.replace(parameters=[*named, *listed, options.replace(annotation=Any)])
        function.__signature__ = whole  # type: ignore[attr-defined]
        lines = (
            fill(f"{p.name}: {fields[p.name].description}", 96, subsequent_indent=" " * 8)
            for p in listed
        )
        function.__doc__ = f"{function.__doc__}\n    " + "\n    ".join(lines)
        return function

    return decorate
