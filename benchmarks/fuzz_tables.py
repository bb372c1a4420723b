"""Coverage-guided fuzzing of the table reader. Needs `pip install atheris`.

python -m benchmarks.fuzz_tables SCRATCH_DIRECTORY -max_total_time=300 -max_len=600
"""

import contextlib
import json
import sys
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["cavalieri.reading"]):
    import cavalieri
    import cavalieri.functions.tables  # the package loads it lazily, and so without coverage

OPTIONS = [
    {},
    {"spacing": 1},
    {"cut_thickness": 0.04, "length_unit": "mm"},
    {"spacing": 2, "area_per_point": 3},
    {"spacing": 1, "group_by": "1"},
    {"spacing": 1, "area_column": ["2", "3"], "decimal": "comma"},
    {"position_column": "1", "section_column": "2"},
    {"spacing": 1, "section_column": "1", "volume_unit": "ml"},
    {"cut_thickness": "40um", "every": 6, "missing": "empty"},
    {"spacing": "1mm", "sections_in": "columns"},
    {"gap_column": "1", "error_column": "3"},
    {"thickness_column": "2", "closed_ends": "both"},
    {"frame_area": 1, "grid_area": 4, "every": 2},
    {"spacing": 1, "rater_column": "1", "condition_column": "2", "ignore_column": "5"},
    {"cut_thickness": 1, "missing": "empty", "group_by": "1"},
    {"spacing": 1, "stratum_column": "Sex", "sample_column": "2"},
    {"frame_area": 1, "grid_area": 4, "every": 2, "disector_height": "9um"},
]
SEEDS = [
    *(path.read_bytes()[:300] for path in Path(cavalieri.__file__).parent.glob("web/*.csv")),
    b"Title\n\nPosition (um);Rat 1 (mm2);Rat 2\n;;mm2\n0;0,4;1.234\n9;lost;2\n18;3;\nSum;3,4;3\n",
    b" \tLabel\tArea\tSlice\n1\ta_s1.tif:cortex:1\t2\t1\n"
    b"2\ta_s2.tif:0002-0010-0011\t5\t1\n3\tMean\t3\t1\n",
    b"Image,Name,Class,Parent,Area um^2\nb_1.svs,x,T,,2\nb_1.svs,X,S,,3\nb_2.svs,,T,,4\n",
    b"Index,Position_R,Position_A,Position_S,Liver\n0,5,0,0,2\n1,5,1,1,5\n2,5,2,2,3\n",
    b"ID,Dye,z,Points\nA,x,1,2\n,y,1,3\nB,x,2,4\n,y,2,1\n",
    b"Animal,S1,S2,S3,S4\na,1,4,5,1\nb,2 mm2,n.d.,3,\n",
    b"Gap (mm),Thickness,SD,Area,Unit\n1,2,.1,3,mm2\n2,4,.2,9,mm2\n1,2,0,4,um2\n",
    b"Rater,Group,Animal,Z (um),Cells\nx,WT,a,0,2\ny,WT,a,0,3\nx,WT,a,9,4\ny,KO,b,9,1\n",
    b"Image,Area\n2030-01-02_v1_s1,2\n2030-01-03_v1_s2,5\nv1_B_s3,1\n4-9,2\n",
    b"Section,Area\n1,2\n2,5\n\fSlice,Area (mm2)\n1,3\n3,4\n\fArea\n2\n",
    b"WT/m1/pre\vz,Area\n1,2\n2,3\fKO/m2/d7_40uM\vz,Area\n1,4\n2,1\fk\vNo,ID,Group\n1,1,a\n2,2,b",
    b"0 1\n1 5\n2.5 2\n",
    b"Animal,Slice,Area\na,1,2\na,2,5\nb_L,1,1\nb_L,9,4\n\fCode,Animal,Group,Sex\na,m,WT,F\nb,m,KO,M\n",
    b"Animal,Section,Cells,Mounted thickness\na,1,2,20\na,3,5,\nb,1,0,18\n",
    b"Slice,Area (ha)\n1,2\n2,9\n3,0\n4,8\n5,3\n1,2\n2,9\n3,0\n",
]


def read(data):
    """Anything but a result or a refusal is a finding.

    The first byte chooses the options, form feeds part several files, and a vertical tab ends a
    file's name.
    """
    files = {}
    for k, part in enumerate(data[1:].split(b"\f")):
        name, _, content = part.rpartition(b"\v")
        files[name.decode(errors="replace") or f"WT{k % 2}_s{k}.csv"] = content
    with contextlib.suppress(cavalieri.InputError):
        table = cavalieri.estimate_table(files, **OPTIONS[sum(data[:1]) % len(OPTIONS)])
        json.dumps(table.model_dump(), allow_nan=False)


if __name__ == "__main__":
    corpus = Path(sys.argv[1])
    corpus.mkdir(exist_ok=True)
    for number, seed in enumerate(SEEDS):
        for choice in range(len(OPTIONS)):
            (corpus / f"seed-{number}-{choice}").write_bytes(bytes([choice]) + seed)
    warnings.simplefilter("error")
    atheris.Setup([*sys.argv, f"-artifact_prefix={corpus}/"], read)
    atheris.Fuzz()
