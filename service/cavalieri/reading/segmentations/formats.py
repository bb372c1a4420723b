"""Opens a file with the reader of its format, which is imported only now."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from cavalieri.common.errors import InputError
from cavalieri.common.messages import say
from cavalieri.reading.segmentations.drawing import unusable
from cavalieri.reading.segmentations.images.raster import Raster
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.reading.segmentations.outlines.shapes import OutlineSet
from cavalieri.reading.segmentations.source import Segmentation, format_of

# Each module has a function `read(source, allowance)`.
_READERS = {
    "array": "images.array",
    "tiff": "images.tiff",
    "png": "images.png",
    "nifti": "images.nifti",
    "nrrd": "images.nrrd",
    "imagej-roi": "outlines.imagej",
    "geojson": "outlines.geojson",
}
# These libraries would print their own remarks on a damaged file, beside its refusal.
for _library in ("tifffile", "roifile"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


def open_file(source: Segmentation, allowance: Allowance, has_axis: bool) -> Raster | OutlineSet:
    """Return the header of an image, or the outlines of a file."""
    kind = format_of(source.head, source.name)
    if kind not in _READERS:
        message = say(
            "{}. Label images are read as TIFF, PNG, NIfTI, NRRD or .npy, and outlines as ImageJ's "
            ".roi and RoiSet.zip or as GeoJSON: save it as one of those.",
            say("This is a {} file", kind) if kind else "This file is damaged or of another format",
        )
        raise unusable(message, "unknown_format")
    reader = import_module(f"{__package__}.{_READERS[kind]}")
    opened: Raster | OutlineSet = reader.read(source, allowance)
    if opened.unless_axis and not has_axis:
        raise opened.unless_axis
    return opened


@contextmanager
def damage_explained() -> Iterator[None]:
    """Turn a failure into a refusal. On a damaged file, the libraries raise errors of any kind."""
    try:
        yield
    except InputError:
        raise
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise unusable(say("Cannot read the file: {}.", error.strerror), "no_file") from None
    except MemoryError:
        message = "This file needs more memory than there is. Crop it, or save it in tiles."
        raise unusable(message, "too_long") from None
    except Exception as error:
        message = "This file is damaged or incomplete. Copy it again, or save it again."
        raise unusable(message, "damaged_file") from error
