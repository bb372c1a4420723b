"""/v1/segmentations/estimate on a running server, and what it refuses."""

import gzip
import struct
import zlib

import nibabel
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cavalieri import InputError, estimate_segmentation
from cavalieri.operations.files import estimate_files
from cavalieri.reading.segmentations.limits import SERVER_LIMITS
from cavalieri.reading.tables.cells import Source
from tests.reading.segmentations.support import (
    box,
    feature,
    geojson,
    imagej_tiff,
    nifti,
    npy,
    nrrd_file,
    pillow,
    roi,
    roi_set,
    thinned,
    tiff,
    two_bodies,
)

ROUTE = "/v1/segmentations/estimate"
LABELS = two_bodies((12, 20, 24))
SCALE = {"voxel_size": "2,0.5,0.5um"}
FILES = {
    "tiff": imagej_tiff(LABELS),
    "ome": tiff(LABELS, ome=True, metadata={"axes": "ZYX"}, compression="zlib", tile=(16, 16)),
    "lzw": pillow(LABELS, "TIFF", compression="tiff_lzw"),
    "png": pillow([LABELS[6]]),
    "npy": npy(LABELS),
    "nii": gzip.decompress(nifti(LABELS)),
    "nii.gz": nifti(LABELS),
    "nrrd": nrrd_file(LABELS),
    "roi": roi(box(0, 0, 9, 9)),
    "zip": roi_set(roi(box(0, 0, 9, 9), "A", n) for n in (1, 2, 3)),
    "geojson": geojson(*(feature(box(0, 0, 9, 9), plane={"z": z}) for z in (1, 2, 3))),
}


def refused(client, file, **options):
    reply = client.post(ROUTE, content=file, params=SCALE | options)
    assert reply.status_code in (413, 422)
    return reply.json()["detail"][0]


def test_the_reply_is_pythons_in_every_format(client):
    file = imagej_tiff(thinned(two_bodies(), 5))
    reply = client.post(ROUTE, content=file, params={"label": ["2", "1"]}).json()
    assert reply == estimate_segmentation(file, label=[2, 1]).model_dump()
    assert (
        repr(reply["results"][0]["volume"]) in client.post(f"{ROUTE}?format=csv", content=file).text
    )
    assert "across axis 0" in client.post(f"{ROUTE}?format=html", content=file).text
    areas = client.post(f"{ROUTE}?format=areas", content=file).content
    again = client.post("/v1/tables/estimate", content=areas).json()
    assert [r["interval"] for r in again["results"]] == [r["interval"] for r in reply["results"]]


@pytest.mark.parametrize(
    "option",
    [
        {"voxel_size": "1,1"},
        {"voxel_size": "1,0,1"},
        {"voxel_size": "1,1,1mm2"},
        {"axis": 3},
        {"slices": "some"},
        {"pixel_size": 1},
        {"sheet": 1},
    ],
    ids=str,
)
def test_a_bad_option_is_named(client, option):
    assert refused(client, FILES["tiff"], **option)["loc"] == ["query", *option]


def test_each_route_names_the_other(client):
    assert ROUTE in client.post("/v1/tables/estimate", content=FILES["tiff"]).text
    assert "/v1/tables/estimate" in refused(client, b"Section,Area\n1,2\n2,3\n")["msg"]


def huge_nifti():
    header = nibabel.Nifti1Header()
    header.set_data_shape((2000, 2000, 2000))
    return gzip.compress(header.binaryblock + bytes(10**6))


def huge_png():
    header = b"IHDR" + struct.pack(">II", 30_000, 30_000) + FILES["png"][24:29]
    return FILES["png"][:12] + header + struct.pack(">I", zlib.crc32(header)) + FILES["png"][33:]


def huge_tiff():
    tiles = [zlib.compress(bytes(1024**2))] * 40**2
    return tiff(
        iter(tiles), shape=(40_960, 40_960), dtype="u1", tile=(1024, 1024), compression="zlib"
    )


HUGE = {
    "NIfTI": huge_nifti,
    "NRRD": lambda: FILES["nrrd"].replace(b"12 20 24", b"12 20000 24000"),
    "npy": lambda: FILES["npy"].replace(b"(12, 20, 24), }      ", b"(12, 20000, 24000), }"),
    "PNG": huge_png,
    "TIFF": huge_tiff,
    "ImageJ": lambda: imagej_tiff(LABELS, truncate=True).replace(
        b"images=12\nslices=12", b"slices=999999999999"
    ),
    "RoiSet": lambda: roi_set([FILES["roi"] + bytes(35_000_000)]),
    "empty lists": lambda: gzip.compress(b'{"features":[' + b"[]," * 3_000_000, 1),
    "GeoJSON": lambda: gzip.compress(FILES["geojson"] + b" " * 35_000_000, 1),
}


@pytest.mark.parametrize("case", HUGE)
def test_a_small_file_that_unpacks_to_a_huge_one_meets_a_limit(client, case):
    file = HUGE[case]()
    fault = refused(client, file)
    assert len(file) < 2 * 10**6
    assert (fault["type"], "The limit for a request" in fault["msg"]) == ("too_long", True)


@pytest.mark.parametrize("cost", SERVER_LIMITS)
def test_every_stated_limit_is_checked(cost):
    files = [Source(f"{name}.{name}", FILES[name]) for name in ("ome", "zip")]
    reply, _ = estimate_files([*files], SCALE.items(), SERVER_LIMITS)
    assert not any(file["error"] for file in reply["reading"]["files"])
    reply, _ = estimate_files([*files], SCALE.items(), {cost: 2})
    assert cost in str([file["error"] for file in reply["reading"]["files"]])


def test_limits_cover_all_files_and_a_refused_one_uses_none():
    sizes = {"a": LABELS, "large": two_bodies(), "b": LABELS, "c": LABELS}
    files = [Source(name, npy(labels)) for name, labels in sizes.items()]
    reply, _ = estimate_files(files, SCALE.items(), {"voxels": 2 * LABELS.size})
    assert [bool(file["error"]) for file in reply["reading"]["files"]] == [False, True, False, True]


def test_damaged_files_spoil_no_other(client):
    sent = [("file", (f"bad_{name}.tif", file[: len(file) // 2])) for name, file in FILES.items()]
    reply = client.post(
        ROUTE, files=[*sent, ("file", ("good.tif", FILES["tiff"]))], params=SCALE
    ).json()
    *bad, one, two = reply["results"]
    assert ["damaged" in result["error"][0]["msg"] for result in bad] == [True] * len(FILES)
    assert [one["volume"], two["volume"]] == (np.bincount(LABELS.ravel())[1:] / 2).tolist()


def test_a_header_that_points_to_another_file_is_never_followed(client, tmp_path):
    (tmp_path / "a.raw").write_bytes(LABELS.tobytes())
    (tmp_path / "b.tif").write_bytes(tiff(LABELS))
    nibabel.Nifti1Pair(LABELS, np.eye(4)).to_filename(tmp_path / "c.img")
    elsewhere = (
        f'<TiffData FirstZ="1"><UUID FileName="{tmp_path}/b.tif">urn:uuid:b</UUID></TiffData>'
    )
    ome = f'<?xml version="1.0"?><OME><Image><Pixels SizeZ="13">{elsewhere}</Pixels></Image></OME>'
    for header in (
        FILES["nrrd"].partition(b"encoding")[0]
        + f"encoding: raw\ndata file: {tmp_path}/a.raw\n\n".encode(),
        (tmp_path / "c.hdr").read_bytes(),
        tiff(LABELS[0], description=ome, metadata=None),
    ):
        assert refused(client, header)["type"] == "detached_header"


@pytest.mark.parametrize("name", ["png", "nii.gz", "nrrd", "ome"])
def test_a_changed_bit_among_packed_voxels_is_noticed(name):
    file = bytearray(FILES[name])
    file[file.index(b"\x78\x9c") + 4 if name in ("png", "ome") else -20] ^= 4
    with pytest.raises(InputError, match="damaged"):
        estimate_segmentation(bytes(file), **SCALE)


@pytest.mark.filterwarnings("ignore")
@settings(max_examples=150)
@given(st.sampled_from(list(FILES)), st.integers(0, 600), st.binary(min_size=1, max_size=4))
def test_any_damage_gives_a_volume_or_a_refusal(name, place, patch):
    file, place = FILES[name], place % len(FILES[name])
    damaged = Source("a.tif", file[:place] + patch + file[place + len(patch) :])
    try:
        outcome = estimate_files([damaged], SCALE.items(), SERVER_LIMITS).reply["results"]
    except InputError as error:
        outcome = error.detail[0]["msg"]
    assert outcome
