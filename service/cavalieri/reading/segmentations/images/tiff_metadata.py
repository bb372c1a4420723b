"""What a TIFF's first page says of the axes and the size of the voxels."""

import json
import re
from collections.abc import Sequence
from typing import Any, NamedTuple
from xml.etree import ElementTree

from cavalieri.common.units import Quantity, parse_unit
from cavalieri.reading.segmentations.drawing import Calibration, unusable
from cavalieri.reading.segmentations.images.space import SIZE_OF_ONE

_CENTIMETRE = 3
# Coarser pixels than 1,000 to the centimetre are a resolution for printing, such as 300 dpi.
_LEAST_PER_CENTIMETRE = 1000


class TiffMetadata(NamedTuple):
    sizes: dict[str, int]
    """The number of pages along Z, C, T and any other axis. Empty if the file does not say."""
    calibration: Calibration
    is_split: bool = False
    """Whether some pages may be in other files."""


def described(page: Any) -> TiffMetadata:
    """Return the metadata that OME, ImageJ or tifffile wrote in the page's description."""
    if page.is_ome:
        return _ome(page.description)
    if page.is_imagej:
        return _imagej(page)
    sizes = {}
    if page.description.startswith("{") and '"shape":' in page.description:
        stated = json.loads(page.description)
        axes = stated.get("axes") or map(str, range(len(stated["shape"])))
        several = [(a, size) for a, size in zip(axes, stated["shape"], strict=False) if size > 1]
        sizes = dict(several[: len(several) - (page.imagelength > 1) - (page.imagewidth > 1)])
    pixel = _pixel(page)
    if page.tags.valueof("ResolutionUnit") == _CENTIMETRE and all(
        size and size < 1 / _LEAST_PER_CENTIMETRE for size in pixel
    ):
        lengths = [(None, ""), *((size and size * 1e4, "um") for size in pixel)]
        return TiffMetadata(sizes, _calibration(lengths, "the TIFF's resolution"))
    return TiffMetadata(sizes, Calibration())


def _ome(xml: str) -> TiffMetadata:
    if "<!ENTITY" in xml:
        raise ValueError("Entities can expand without bound.")
    root = ElementTree.fromstring(xml)
    images = root.findall(".//{*}Pixels")
    if len(images) > 1:
        message = "This OME-TIFF holds several images. Save the labels as a file of their own."
        raise unusable(message, "not_labels")
    if not images:  # the metadata are in a companion file
        return TiffMetadata({"Z": 0}, Calibration(), True)
    given = images[0].attrib
    lengths = [
        (float(given.get(f"PhysicalSize{axis}", 0)), given.get(f"PhysicalSize{axis}Unit", "um"))
        for axis in "ZYX"
    ]
    sizes = {axis: int(given.get(f"Size{axis}", 1)) for axis in "ZCT"}
    is_split = images[0].find(".//{*}UUID") is not None
    return TiffMetadata(sizes, _calibration(lengths, "the OME metadata"), is_split)


def _imagej(page: Any) -> TiffMetadata:
    """ImageJ leaves out a slice distance of 1, which is also its value where none was set."""
    text = re.sub(r"\\u([0-9a-fA-F]{4})", lambda code: chr(int(code[1], 16)), page.description)
    given = dict(re.findall(r"(\w+)=(.*\S)", text))
    names = {"Z": "slices", "C": "channels", "T": "frames"}
    sizes = {axis: int(given[name]) for axis, name in names.items() if name in given}
    unit = given.get("unit", "")
    height, width = (None, None) if unit == "inch" else _pixel(page)
    lengths = [
        (abs(float(given.get("spacing", 0))), given.get("zunit", unit)),
        (height, given.get("yunit", unit)),
        (width, unit),
    ]
    sizes = sizes or {"Z": int(given.get("images", 1))}
    if not lengths[0][0] and height == width == 1:
        return TiffMetadata(sizes, Calibration())
    return TiffMetadata(sizes, _calibration(lengths, "ImageJ's calibration in the file"))


def _pixel(page: Any) -> list[float | None]:
    """Return a pixel's height and width from the tags, which give pixels per unit."""
    fractions = (page.tags.valueof(f"{axis}Resolution", (0, 0)) for axis in "YX")
    return [units / pixels if pixels else None for pixels, units in fractions]


def _calibration(lengths: Sequence[tuple[float | None, str]], source: str) -> Calibration:
    """Return the lengths in the unit of the last. One in pixels, or of 0, is unknown."""
    known = [
        Quantity(size, unit)
        if size and 1e-30 < size < 1e30 and unit and unit.dimension == 1
        else None
        for size, unit in ((size, parse_unit(text)) for size, text in lengths)
    ]
    unit = next((length.unit for length in reversed(known) if length), None)
    sizes = tuple(length.to(unit) if length else None for length in known)
    doubts = (SIZE_OF_ONE,) * (sizes[1:] == (1, 1))
    return Calibration(sizes, unit.name if unit else None, source, doubts=doubts)
