"""Reads a PNG mask. The labels of an indexed image are its indices."""

from collections.abc import Iterator

import numpy as np
from PIL import Image, PngImagePlugin

from cavalieri.reading.segmentations.drawing import time_series
from cavalieri.reading.segmentations.images.raster import Block, Planes, Raster, boxes, colour_image
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.reading.segmentations.source import Segmentation


def read(source: Segmentation, allowance: Allowance) -> Raster:
    """Return the raster of one plane, which has no calibration."""
    # Image.open would refuse the mask of a whole slide as too large, even on the user's machine.
    with source.open() as stream, PngImagePlugin.PngImageFile(stream) as image:
        if len(image.getbands()) > 1:
            raise colour_image()
        if image.n_frames > 1:
            raise time_series()
        shape = (1, image.height, image.width)
        dtype = np.asarray(Image.new(image.mode, (1, 1))).dtype
        allowance.check(
            "bytes in one PNG or one strip of a TIFF", shape[1] * shape[2] * dtype.itemsize
        )
        image.verify()

    def blocks(planes: Planes) -> Iterator[Block]:
        with source.open() as stream, PngImagePlugin.PngImageFile(stream) as image:
            for corner, (_, height, width) in boxes(shape, None):
                band = image.crop((0, corner[1], width, corner[1] + height))
                yield Block(corner, np.asarray(band)[None])

    return Raster("png", shape, dtype, blocks)
