"""Small label images and outlines with known volumes, written in each format."""

import gzip
import io
import json
import sys
import zipfile
from pathlib import Path

import nibabel
import nrrd
import numpy as np
import pytest
import tifffile
from PIL import Image
from roifile import ImagejRoi

from cavalieri import InputError, estimate_segmentation


def two_bodies(shape=(60, 64, 72)):
    """An ellipsoid labelled 1, and a smaller one inside it labelled 2."""
    z, y, x = (np.linspace(-1, 1, n).reshape([-1] + [1] * (2 - k)) for k, n in enumerate(shape))
    labels = ((z / 0.85) ** 2 + ((y - 0.15 * z) / 0.7) ** 2 + (x / 0.8) ** 2 < 1).astype(np.uint8)
    labels[((z - 0.1) / 0.5) ** 2 + (y / 0.3) ** 2 + ((x - 0.25) / 0.35) ** 2 < 1] = 2
    return labels


def thinned(labels, step, axis=0, start=2):
    kept = np.zeros_like(labels)
    kept.swapaxes(0, axis)[start::step] = labels.swapaxes(0, axis)[start::step]
    return kept


def tiff(labels, **settings):
    stream = io.BytesIO()
    tifffile.imwrite(stream, labels, **{"photometric": "minisblack"} | settings)
    return stream.getvalue()


def imagej_tiff(labels, spacing=2.0, pixel=0.5, unit="um", axes="ZYX", **settings):
    metadata = {"axes": axes, "unit": unit} | ({"spacing": spacing} if spacing else {})
    resolution = (1 / pixel, 1 / pixel)
    return tiff(labels, imagej=True, resolution=resolution, metadata=metadata, **settings)


def pillow(planes, form="PNG", **settings):
    first, *others = (p if isinstance(p, Image.Image) else Image.fromarray(p) for p in planes)
    more = {"save_all": True, "append_images": others} if others else {}
    first.save(stream := io.BytesIO(), form, **more | settings)
    return stream.getvalue()


def nifti(labels, affine=None, unit="mm", kind=nibabel.Nifti1Image, change=lambda header: None):
    affine = np.diag([2.0, 0.5, 0.5, 1]) if affine is None else affine
    image = kind(labels, affine, dtype=labels.dtype)
    image.header.set_xyzt_units(unit)
    change(image.header)
    return gzip.compress(image.to_bytes(), 1)


def nrrd_file(labels, **header):
    header = {key.replace("_", " ") if key.islower() else key: v for key, v in header.items()}
    nrrd.write(stream := io.BytesIO(), labels, header, compression_level=1)
    return stream.getvalue()


def npy(labels):
    np.save(stream := io.BytesIO(), labels)
    return stream.getvalue()


def box(left, top, width, height):
    right, bottom = left + width, top + height
    return [[left, top], [right, top], [right, bottom], [left, bottom]]


def roi(points, name="", slice=0, **fields):
    made = ImagejRoi.frompoints(np.array(points))
    for key, value in {"name": name, "position": slice, **fields}.items():
        setattr(made, key, value)
    return made.tobytes()


def roi_set(rois):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for k, data in enumerate(rois):
            archive.writestr(f"0000-{k:04}.roi", data)
    return stream.getvalue()


def feature(*rings, plane=None, **properties):
    geometry = {"type": "Polygon", "coordinates": [[*ring, ring[0]] for ring in rings]}
    geometry |= {"plane": plane} if plane else {}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def geojson(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def sparse_roi_set(path, scale=1.0):
    """Write a striatum with a lesion, outlined on every fifth slice and named as ImageJ does.

    With pixels of 2 µm and slices of 10 µm they hold about 0.081 and 0.0094 mm³, times `scale`.
    """
    angles, rois = np.linspace(0, 2 * np.pi, 40, endpoint=False), []
    for name, middle, depth, radius in (("Striatum", 29, 27, 190), ("Lesion", 31, 14, 90)):
        numbers = [n for n in range(3, 60, 5) if abs(n - middle) < depth]
        for k, number in enumerate(numbers):
            r = radius * np.sqrt(scale * (1 - ((number - middle) / depth) ** 2))
            x, y = 300 + middle + r * np.cos(angles), 250 + number + r / 2 * np.sin(angles)
            rois.append(roi(np.column_stack([x, y]), f"{name}-{k}" if k else name, number))
    Path(path).write_bytes(roi_set(rois))
    return Path(path)


def sparse_label_tiff(path):
    """Write two labels drawn on every fifth slice, in a calibrated ImageJ TIFF."""
    labels = thinned(two_bodies(), 5)
    Path(path).write_bytes(imagej_tiff(labels, spacing=40, pixel=25, compression="zlib"))
    return Path(path)


def refusal(source, **options):
    with pytest.raises(InputError) as caught:
        estimate_segmentation(source, **options)
    return caught.value.detail[0]


def volumes(result):
    return {
        s.region: r.estimates.trapezoid.volume
        for s, r in zip(result.stacks, result.results, strict=True)
    }


def doubts(result):
    found = [
        *result.reading.warnings,
        *(w for r in result.results for w in getattr(r, "warnings", ())),
    ]
    return {warning.code for warning in found if warning.may_change_volume}


if __name__ == "__main__":
    sparse_roi_set(Path(sys.argv[1]) / "RoiSet.zip")
    sparse_label_tiff(Path(sys.argv[1]) / "example-labels.tif")
