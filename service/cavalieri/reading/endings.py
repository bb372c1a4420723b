"""The endings of the files that can be read.

They choose the files of a folder, and are left out of specimens' names. What a table holds is told
from its content.
"""

TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".tab", ".dat", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")
IMAGE_ENDINGS = (
    *(".tif", ".tiff", ".ome.tif", ".ome.tiff", ".btf", ".png", ".nii", ".nii.gz", ".nrrd"),
    *(".seg.nrrd", ".nhdr", ".npy", ".roi", ".zip", ".geojson", ".geojson.gz", ".json"),
)
"""Those of label images and of outlines."""


def without_ending(name: str) -> str:
    """Return a file's name without the longest of those endings that it has."""
    found = (e for e in (*TABLE_ENDINGS, *IMAGE_ENDINGS) if name[-len(e) :].lower() == e)
    return name[: len(name) - max(map(len, found), default=0)]
