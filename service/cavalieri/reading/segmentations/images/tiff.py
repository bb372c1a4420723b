"""Reads plain, ImageJ and OME TIFF.

Only the file's own pages are read. tifffile's series would open any file that the metadata name.
"""

import re
from collections.abc import Iterator
from math import prod
from typing import Any

import tifffile

from cavalieri.common.messages import say
from cavalieri.reading.segmentations.drawing import unusable
from cavalieri.reading.segmentations.images.raster import (
    Block,
    Planes,
    Raster,
    colour_image,
    points_elsewhere,
    stored_blocks,
)
from cavalieri.reading.segmentations.images.tiff_metadata import described
from cavalieri.reading.segmentations.images.tiff_pixels import Page, page_of
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.reading.segmentations.source import Segmentation
from cavalieri.schemas.segmentation_options import SegmentationOptions

_KINDS = {"T": "a time series", "C": "an image with several channels"}


def read(source: Segmentation, options: SegmentationOptions, allowance: Allowance) -> Raster:
    """Return the raster of a plane or a stack, whose array axes are slice, row and column."""
    with source.open() as stream, tifffile.TiffFile(stream, is_lsm=False, is_ndpi=False) as tiff:
        first = tiff.pages.first
        if first.samplesperpixel > 1:
            raise colour_image()
        sizes, calibration, is_split = described(first)
        _check_axes(sizes, options)
        allowance.check("voxels", prod(sizes.values()) * first.size)
        pages = list(_pages(tiff, allowance))
    page, stated = pages[0], prod(sizes.values())
    if any(other.layout != page.layout for other in pages):
        message = "The pages of this TIFF differ in size or type. Save each image as its own file."
        raise unusable(message, "not_labels")
    if is_split and stated != len(pages):
        raise points_elsewhere("Save the image as one OME-TIFF.")
    # Beyond 4 GB, ImageJ describes only the first page, and the others follow it.
    unlisted = len(pages) == 1 < stated and page.is_plain
    if stated > 1 and stated != len(pages) and not unlisted:
        message = say(
            "The header describes {:,} slices, and the file has {:,}. It is damaged or holds "
            "several images: save each image again, as a file of its own.",
            stated,
            len(pages),
        )
        raise unusable(message, "damaged_file")
    shape = (max(stated, len(pages)), page.height, page.width)

    def blocks(planes: Planes) -> Iterator[Block]:
        with source.open() as stream:
            if unlisted:
                stream.seek(page.offsets[0])
                yield from stored_blocks(stream, shape, page.dtype, planes)
                return
            for plane in range(len(pages)) if planes is None else planes:
                yield from pages[plane].blocks(stream, plane)

    return Raster("tiff", shape, page.dtype, blocks, calibration)


def _pages(tiff: Any, allowance: Allowance) -> Iterator[Page]:
    """Yield the pages at full resolution."""
    for page in tiff.pages:
        allowance.spend("slices", 1)
        if not page.is_reduced or page.index == 0:
            yield page_of(page, allowance)
    # tifffile takes a chain of pages that breaks off for one that has ended.
    tiff.filehandle.seek(tiff.pages.next_page_offset)
    if not re.fullmatch(rb"\0+", tiff.filehandle.read(tiff.tiff.offsetsize)):
        raise EOFError


def _check_axes(sizes: dict[str, int], options: SegmentationOptions) -> None:
    """Refuse frames and channels, unless `axis` says that they are slices with the wrong name."""
    several = [axis for axis, size in sizes.items() if size > 1]
    kind = next((_KINDS[axis] for axis in several if axis in _KINDS), None)
    if len(several) > 1:
        message = say(
            "This is {}, with more than three axes. Save one time point of the channel that holds "
            "the labels.",
            kind or "a time series or has several channels",
        )
        raise unusable(message, "time_series")
    if kind and options.axis is None:
        message = say(
            "The file says that it is {}. Save one time point of the channel that holds the "
            "labels. If its pages are really slices, set `axis` to 0.",
            kind,
        )
        raise unusable(message, "time_series", (("axis", "0"),))
