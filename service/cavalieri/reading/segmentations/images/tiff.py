"""Reads plain, ImageJ and OME TIFF.

Only the file's own pages are read. tifffile's series would open any file that the metadata name.
"""

from collections.abc import Iterator
from functools import partial
from math import prod
from typing import Any

import tifffile

from cavalieri.common.messages import say
from cavalieri.reading.segmentations.drawing import time_series, unusable
from cavalieri.reading.segmentations.images import raster
from cavalieri.reading.segmentations.images.raster import Block, Planes, Raster
from cavalieri.reading.segmentations.images.tiff_metadata import described
from cavalieri.reading.segmentations.images.tiff_pixels import check_packing, page_blocks
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.reading.segmentations.source import Segmentation

_KINDS = {"T": "a time series", "C": "an image with several channels"}
_open_tiff: Any = partial(tifffile.TiffFile, is_lsm=False, is_ndpi=False)


def read(source: Segmentation, allowance: Allowance) -> Raster:
    """Return the raster of a plane or a stack, whose array axes are slice, row and column."""
    with source.open() as stream, _open_tiff(stream) as tiff:
        first = tiff.pages.first
        if first.samplesperpixel > 1:
            raise raster.colour_image()
        sizes, calibration, is_split = described(first)
        several, stated = [axis for axis, size in sizes.items() if size > 1], prod(sizes.values())
        kind = next((_KINDS[axis] for axis in several if axis in _KINDS), None)
        if len(several) > 1:
            raise time_series(kind or "a time series or has several channels")
        allowance.check("voxels", stated * first.size)
        indices = list(_full_pages(tiff, allowance))
        dtype = first.dtype.newbyteorder(tiff.byteorder)
    if is_split and stated != len(indices):
        raise raster.points_elsewhere("Save the image as one OME-TIFF.")
    # Beyond 4 GB, ImageJ describes only the first page, and the others follow it.
    unlisted = len(indices) == 1 < stated and first.is_final
    if stated > 1 and stated != len(indices) and not unlisted:
        message = say(
            "The header describes {:,} slices, and the file has {:,}. It is damaged or holds "
            "several images: save each image again, as a file of its own.",
            stated,
            len(indices),
        )
        raise unusable(message, "damaged_file")
    shape = raster.three_axes((max(stated, len(indices)), *first.shape))

    def blocks(planes: Planes) -> Iterator[Block]:
        with source.open() as stream, _open_tiff(stream) as tiff:
            if unlisted:
                stream.seek(first.dataoffsets[0])
                yield from raster.stored_blocks(stream, shape, dtype, planes)
                return
            for plane in range(len(indices)) if planes is None else planes:
                yield from page_blocks(stream, tiff.pages[indices[plane]], dtype, plane)

    misnamed = time_series(kind, may_be_slices=True) if kind else None
    return Raster("tiff", shape, dtype, blocks, calibration, unless_axis=misnamed)


def _full_pages(tiff: Any, allowance: Allowance) -> Iterator[int]:
    """Yield the indices of the pages at full resolution, once each is known to be readable."""
    for page in tiff.pages:
        allowance.spend("slices", 1)
        if page.is_reduced and page.index > 0:
            continue
        if (page.shape, page.dtype) != (tiff.pages.first.shape, tiff.pages.first.dtype):
            message = "The pages of this TIFF differ in size or type. Save each as its own file."
            raise unusable(message, "not_labels")
        check_packing(page, allowance)
        yield page.index
    # tifffile takes a chain of pages that breaks off for one that has ended.
    tiff.filehandle.seek(tiff.pages.next_page_offset)
    if tiff.filehandle.read(tiff.tiff.offsetsize) != bytes(tiff.tiff.offsetsize):
        raise EOFError
