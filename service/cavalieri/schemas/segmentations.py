"""The reply of /v1/segmentations/estimate."""

from typing import Literal

from cavalieri.schemas.base import Output
from cavalieri.schemas.reading import Reading
from cavalieri.schemas.tables import TableResult

DrawingFormat = Literal["array", "tiff", "png", "nifti", "nrrd", "imagej-roi", "geojson"]


class StripSection(Output):
    """A small picture of one drawn section."""

    number: int
    """The number of its slice or section."""
    runs: list[int]
    """Its cells row by row, as pairs of a region and the number of cells in a row that show it.
    Region 0 is the background, and 1 is the first of the strip's `regions`."""


class Strip(Output):
    """Small pictures of a few drawn sections, from the first to the last, all at one scale."""

    size: int
    """The number of cells along each side of a picture."""
    regions: list[str]
    """The regions that the pictures show."""
    sections: list[StripSection]
    """The pictures."""


class DrawingReading(Output):
    """How the label image or the outlines of one specimen were read."""

    name: str
    """The file's name, or what the names of its sections' files have in common."""
    format: DrawingFormat
    """Told from the content, not the name."""
    results: list[int]
    """The indices of its regions in `results` and `stacks`."""
    shape: list[int] | None
    """The size of an image along each of its axes. null for outlines and for a file per section."""
    voxel_size: list[float]
    """In the order of the array's axes. For outlines and single planes: the distance per slice
    number, the pixel's height and its width."""
    unit: str | None
    """That of `voxel_size`."""
    voxel_size_from: str
    """In words, the part of the file or the options that gave it."""
    axis: int
    """The array axis across which the slices lie."""
    slices: Literal["all", "sparse"]
    """`sparse` if the empty slices between the drawn ones of any region count as not drawn."""
    drawn: list[int]
    """The slices that hold a region. They count from 0 in an image and in GeoJSON, and from 1 in
    ImageJ's outlines. With a file per section they are the numbers in the names."""
    left_out: dict[str, int]
    """How many lines, points, cells and other objects were left out, by kind."""
    description: str
    """All of this in a few sentences."""
    strip: Strip | None
    """null if nothing is drawn, and beyond the first 60 specimens."""


class SegmentationReading(Reading):
    """How the label images or outlines were read. Check it before trusting the results. The fields
    that describe columns are empty, and `rows_used` counts the drawn slices."""

    format: Literal["image", "outlines"]  # type: ignore[assignment]
    """What the first specimen was drawn as."""
    drawings: list[DrawingReading]
    """One for each specimen that could be read."""


class SegmentationResult(TableResult):
    """A result per specimen and label, and the study's statistics."""

    reading: SegmentationReading
    """How the files were read."""
