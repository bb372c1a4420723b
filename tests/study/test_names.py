"""Names that suggest one animal are asked about, and each answer settles the question."""

import pytest
from scipy import stats

from cavalieri import estimate_study
from cavalieri.study.names import related_names
from cavalieri.study.specimens import Labels
from tests.study.support import answered, codes, stack

SIZES = {"WT": [10.2, 11.9, 9.4, 10.8], "KO": [8.1, 9.9, 7.0, 10.3]}
SIDES = [
    stack(f"m{k + 4 * (name == 'KO')}_{side}", size + shift * (1 + k), name)
    for name, sizes in SIZES.items()
    for k, size in enumerate(sizes)
    for side, shift in (("L", -0.1), ("R", 0.1))
]


def stems(names, conditions=None):
    conditions = conditions.split() if conditions else [None] * len(names.split(","))
    labels = [Labels(n, condition=c) for n, c in zip(names.split(","), conditions, strict=True)]
    return sorted({stem for stem, _ in related_names(labels).values()})


@pytest.mark.parametrize(
    ("names", "animals"),
    [
        ("m1_L,m1_R,m2_L,m2_R,m3_L", ["m1", "m2", "m3"]),
        ("m1L,m1R", ["m1"]),
        ("L1,R1,L2,R2", ["1", "2"]),
        ("left Ada,right Ada", ["Ada"]),
        ("rat 3 (ipsi),rat 3 (contra)", ["rat 3"]),
        ("m1_left_CA1,m1_right_CA1", ["m1_CA1"]),
        ("patient001_frame01,patient001_frame12", ["patient001"]),
        ("sub-01_ses-1,sub-01_ses-2", ["sub-01"]),
        ("m1_pre,m1_post", ["m1"]),
        ("m1a,m1b,m1c,m2a", ["m1", "m2"]),
        ("WT1-A,WT1-B", ["WT1"]),
        ("m1,m1b,m2", ["m1"]),
        ("m1_1,m1_2,m2_1,m2_2", ["m1", "m2"]),
        ("m1_d1,m1_d7,m2_d1,m2_d7", ["m1", "m2"]),
        ("m1_L_a,m1_L_b,m1_R_a,m1_R_b", ["m1"]),
        ("m1_rostral,m1_caudal,m2_rostral,m2_caudal,m3_caudal", ["m1", "m2", "m3"]),
        ("rat 1 OD,rat 1 OS,rat 2 OD,rat 2 OS", ["rat 1", "rat 2"]),
        ("m1_tumor1,m1_tumor2,m2_tumor1,m2_tumor2,m2_tumor3", ["m1", "m2"]),
        ("m1_3dpi_L,m1_7dpi_L,m1_7dpi_R,m2_3dpi_L,m2_7dpi_L", ["m1", "m2"]),
        ("1a / WT,1b / WT,1a / KO,1b / KO", ["1 / KO", "1 / WT"]),
    ],
)
def test_names_that_suggest_one_animal(names, animals):
    assert stems(names) == animals


@pytest.mark.parametrize(
    ("names", "conditions"),
    [
        ("m1,m2,m10,m11", None),
        ("WT_1,WT_2,KO_1,KO_2", None),
        ("Rat A,Rat B,Rat C", None),
        ("m1_L,m2_L,m3_R", None),
        ("12F,12M,13F,13M", None),
        ("14FC1,14FC2,4FW8", None),
        ("Sample 1,Sample 2,Sample 3", None),
        ("R1,R2,R3", None),
        ("Carl,Carr,Paul,Pau", None),
        ("Cage1_m1,Cage1_m2,Cage2_m1", None),
        ("2023-01,2023-02,2023-03", None),
        ("C57_1,C57_2,5xFAD_1,5xFAD_2", "control control AD AD"),
        ("Cage1_mouse1,Cage1_mouse2,Cage2_mouse1,Cage2_mouse2", None),
        ("L1_male,L1_female,L2_male,L2_female", None),
        ("20240105_Ada,20240105_Bob,20240106_Cy,20240106_Di", None),
        ("1_wt,1_null,2_wt,2_null,3_wt,3_null", "a b a b a b"),
        ("P7_WT1,P7_WT2,P9_WT1,P9_WT2", "WT WT WT WT"),
        ("WT_rep1,WT_rep2,KO_rep1,KO_rep2", "WT WT KO KO"),
    ],
)
def test_names_that_do_not(names, conditions):
    assert stems(names, conditions) == []


def test_every_answer_settles_the_question_and_gives_its_test():
    asked = estimate_study(SIDES)
    (doubt,) = asked.warnings
    assert (doubt.code, doubt.may_change_volume) == ("related_specimens", True)
    assert "16 specimens where there may be 8" in doubt.message
    studies = [estimate_study(SIDES, **answered(answer)) for answer in doubt.answers]
    assert not any(warning.may_change_volume for study in studies for warning in study.warnings)
    samples, regions, strata, apart = studies
    assert samples.comparisons[0].p == pytest.approx(
        stats.ttest_ind(SIZES["KO"], SIZES["WT"], equal_var=False).pvalue
    )
    assert (samples.results[0].id, samples.labels[0].specimen) == ("m0_L / WT", "m0")
    assert [row.region for row in regions.comparisons] == ["L", "R"]
    assert [row.stratum for row in strata.comparisons] == ["L", "R"]
    assert [study.design.specimens for study in studies] == [8, 8, 8, 16]
    assert apart.comparisons == asked.comparisons


def test_sides_become_regions_that_a_formula_can_add():
    study = estimate_study(SIDES, split_names="regions", derive="Both = L + R")
    assert [row.value for row in study.derived[:4]] == pytest.approx([2 * v for v in SIZES["WT"]])


@pytest.mark.parametrize(("with_conditions", "cure"), [(True, "samples"), (False, "conditions")])
def test_times_in_the_names_become_a_paired_test(with_conditions, cure):
    times = dict(zip(("pre", "post"), SIZES.values(), strict=True))
    items = [
        stack(f"m{k}_{time}", size, time if with_conditions else None)
        for time, sizes in times.items()
        for k, size in enumerate(sizes)
    ]
    (doubt,) = estimate_study(items).warnings
    assert {"split_names": cure} in map(answered, doubt.answers)
    study = estimate_study(items, split_names=cure)
    assert study.comparisons[0].p == pytest.approx(stats.ttest_rel(*times.values()).pvalue)
    assert codes(study) == []
