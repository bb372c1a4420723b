"""Unpacks the strips or tiles of a TIFF page, a band at a time.

tifffile cannot unpack LZW by itself. Pillow can, but it holds a whole page, knows no 64-bit labels
and inverts some masks. So a band of strips is handed to Pillow as a small TIFF of plain bytes.
"""

import io
from collections.abc import Iterator
from itertools import accumulate, groupby
from math import prod
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image, TiffImagePlugin
from tifffile import TIFF

from cavalieri.reading.segmentations.drawing import unusable
from cavalieri.reading.segmentations.images.raster import BLOCK_VOXELS, Block, boxes, stored_blocks
from cavalieri.reading.segmentations.limits import Allowance

# None, three kinds of fax, LZW, two codes for deflate, PackBits, LZMA and Zstandard.
_LOSSLESS = {1, 2, 3, 4, 5, 8, 32946, 32773, 34925, 50000}
_DIFFERENCES = 2


def check_packing(page: Any, allowance: Allowance) -> None:
    """Refuse one of tifffile's pages if it cannot be unpacked, or not within the limits."""
    whole = page.dtype is not None and page.bitspersample in (1, 8 * page.dtype.itemsize)
    differences = page.predictor == _DIFFERENCES and whole and page.dtype.kind in "iu"
    known = whole and page.compression in _LOSSLESS and (page.predictor == 1 or differences)
    if not known or len(page.shape) > 2:
        message = (
            "This TIFF is packed in a way that is not read, such as JPEG, which changes labels. "
            "Save it as whole numbers, with deflate, LZW or no compression."
        )
        raise unusable(message, "unknown_format")
    if not _is_plain(page):
        piece = prod(page.chunks)
        allowance.check("bytes in one PNG or one strip of a TIFF", piece * page.dtype.itemsize)
        # What a tile holds beyond the image's edge is unpacked too.
        allowance.spend("voxels", (piece * prod(page.chunked) - page.size) * page.is_tiled)
    allowance.spend("runs of equal voxels", 20 * len(page.dataoffsets))


def page_blocks(stream: BinaryIO, page: Any, dtype: np.dtype[Any], plane: int) -> Iterator[Block]:
    """Yield a page's pixels as blocks of that plane."""
    (height, width), (rows, columns), (down, across) = page.shape, page.chunks, page.chunked
    if _is_plain(page):
        stream.seek(page.dataoffsets[0])
        for block in stored_blocks(stream, (1, height, width), dtype, None):
            yield block._replace(corner=(plane, block.corner[1], 0))
        return
    together = max(BLOCK_VOXELS // (rows * columns), 1)
    stored = [any(place) for place in zip(page.dataoffsets, page.databytecounts, strict=True)]
    for left in range(across):
        # A column of tiles is like a narrow page of strips. One that is not stored is empty.
        pieces = range(left, across * down, across)
        bands = groupby(pieces, lambda k: (k // across // together, stored[k]))
        for band in (list(band) for (_, is_stored), band in bands if is_stored):
            top = band[0] // across * rows
            for row, pixels in _unpacked(stream, page, dtype, band, height - top):
                inside = pixels[None, :, : width - left * columns]
                yield Block((plane, top + row, left * columns), inside)


def _is_plain(page: Any) -> bool:
    return bool(page.is_final and page.bitspersample > 1)


def _unpacked(
    stream: BinaryIO, page: Any, dtype: np.dtype[Any], band: list[int], rows_left: int
) -> Iterator[tuple[int, NDArray[Any]]]:
    """Yield the pixels of some strips a block at a time, each with its first row."""
    (rows, columns), strips = page.chunks, []
    for k in band:
        stream.seek(page.dataoffsets[k])
        # No packing swells this much, and a false length must not multiply the file's size.
        strips.append(stream.read(min(page.databytecounts[k], 2 * rows * columns * 8 + 256)))
    height, width = min(len(band) * rows, rows_left), columns * dtype.itemsize
    tags = {
        "ImageWidth": width,
        "ImageLength": len(band) * rows if page.is_tiled else height,
        "BitsPerSample": min(page.bitspersample, 8),
        "Compression": page.compression,
        "PhotometricInterpretation": 1,
        "FillOrder": page.fillorder,
        "RowsPerStrip": rows,
        "T4Options": page.tags.valueof("T4Options", 0),
    }
    with TiffImagePlugin.TiffImageFile(io.BytesIO(_tiff_of(strips, tags))) as image:
        image.im = Image.new(image.mode, image.size).im  # the size was checked already
        for (_, row, _), (_, count, _) in boxes((1, height, width), None):
            pixels = np.asarray(image.crop((0, row, width, row + count))).view(dtype)
            if page.predictor == _DIFFERENCES:
                pixels = pixels.cumsum(axis=1, dtype=dtype.newbyteorder("="))
            yield row, pixels


def _tiff_of(strips: list[bytes], tags: dict[str, int]) -> bytes:
    """Return a TIFF file of those strips."""
    directory, lengths = TiffImagePlugin.ImageFileDirectory_v2(), tuple(map(len, strips))
    # Pillow counts the offsets from the end of the directory.
    places = {
        "StripOffsets": tuple(accumulate(lengths[:-1], initial=0)),
        "StripByteCounts": lengths,
    }
    directory.update({TIFF.TAGS[name]: value for name, value in (tags | places).items()})
    return b"".join([b"II*\0\x08\0\0\0", directory.tobytes(8), *strips])
