"""Reads NIfTI-1 and NIfTI-2, gzipped or not."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from nibabel.nifti1 import Nifti1Header
from nibabel.nifti2 import Nifti2Header

from cavalieri.common.messages import say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.segmentations.drawing import Calibration, time_series
from cavalieri.reading.segmentations.images import raster
from cavalieri.reading.segmentations.images.raster import Raster, three_axes
from cavalieri.reading.segmentations.images.space import from_vectors
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.reading.segmentations.source import Segmentation

_UNITS = {1: "m", 2: "mm", 3: "um"}
# Talairach and MNI coordinates are in millimetres.
_ATLAS_SPACES = (3, 4)


def read(source: Segmentation, allowance: Allowance) -> Raster:
    """Return the raster of a volume, whose first array axis is stored fastest."""
    with source.open() as stream:
        head = stream.read(Nifti2Header.sizeof_hdr)
    kind: Any = Nifti2Header if head[4:7] in (b"n+2", b"ni2") else Nifti1Header
    header = kind(head[: kind.sizeof_hdr], check=False)
    if header["magic"].item().startswith(b"ni"):
        raise raster.points_elsewhere("Save the image as one file, .nii or .nii.gz.")
    sizes, dtype = header.get_data_shape(), header.get_data_dtype()
    if dtype.names:
        raise raster.colour_image()
    if any(size != 1 for size in sizes[3:]):
        raise time_series()
    shape = three_axes(sizes[:3][::-1])
    start = max(header.get_data_offset(), kind.single_vox_offset)
    allowance.spend("bytes of voxels", start)
    slope, intercept = header.get_slope_inter()
    slice_axis = header.get_dim_info()[2]
    calibration = _calibration(header)
    if len(sizes) < 3:
        calibration = replace(calibration, sizes=(*calibration.sizes[:2], None))
    return Raster(
        "nifti",
        shape,
        dtype,
        partial(raster.file_blocks, source, start, shape, dtype),
        calibration,
        axes=(2, 1, 0),
        slice_axis=2 if slice_axis is None else slice_axis,
        rescale=(slope or 1.0, intercept or 0.0),
    )


def _calibration(header: Any) -> Calibration:
    """Return the size in `pixdim`, unless the affine is sheared or says something else."""
    unit = _UNITS.get(int(header["xyzt_units"]) % 8)
    # As text, a 32-bit 0.3 stays 0.3.
    stated = np.abs([float(str(size)) for size in header["pixdim"][1:4]])
    origin = [header[f"qoffset_{axis}"] for axis in "xyz"]
    if header["sform_code"] <= 0:
        return from_vectors(np.diag(stated), origin, unit, "the NIfTI header")
    unit = unit or ("mm" if header["sform_code"] in _ATLAS_SPACES else None)
    affine = header.get_sform()
    steps, origin = affine[:3, :3].T, affine[:3, 3]
    if np.allclose(steps @ steps.T, np.diag(stated**2), 1e-3, 1e-4 * stated.min() ** 2):
        return from_vectors(np.diag(stated), origin, unit, "the NIfTI header")
    found = from_vectors(steps, origin, unit, "the NIfTI header's affine")
    if None in found.sizes or np.allclose(np.array(found.sizes), stated, 1e-3, 0):
        return found
    message = say(
        "The header gives two sizes for the voxel. That of its affine was used, and its pixdim "
        "says {:g}, {:g}, {:g}. If that is the right one, give it as `voxel_size`.",
        *stated.tolist(),
    )
    return replace(found, doubts=(Doubt("voxel_size_assumed", message), *found.doubts))
