"""Everyday designs, from a lab's file to the right p value."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from cavalieri import estimate_table
from tests.operations.support import FRACTIONATOR, PROFILE
from tests.study.support import answered, codes

SIZES = {"WT": np.array([1.02, 1.19, 0.94, 1.08]), "KO": np.array([0.81, 0.99, 0.70, 1.03])}
ANIMALS = [
    (f"m{k + 4 * (genotype == 'KO') + 1}", genotype, size)
    for genotype, sizes in SIZES.items()
    for k, size in enumerate(sizes)
]


def table(header, stacks):
    """A long table. Each stack is its labels and then its size."""
    rows = [
        ",".join([*labels, str(section), f"{size * area:.6f}"])
        for *labels, size in stacks
        for section, area in enumerate(PROFILE, 1)
    ]
    return "\n".join([f"{header},Section,Area (mm2)", *rows]).encode()


def estimated(files, **options):
    return estimate_table(files, spacing=0.24, **options)


def welch(ko=SIZES["KO"], wt=SIZES["WT"]):
    return pytest.approx(stats.ttest_ind(ko, wt, equal_var=False).pvalue, rel=1e-4)


@pytest.mark.parametrize("restarts", [True, False])
def test_two_samples_of_each_animal_count_once(restarts):
    stacks = [
        (name, sample if restarts else f"S{name[1:]}{sample}", genotype, size + shift)
        for (name, genotype, size), (sample, shift) in product(ANIMALS, (("1", -0.02), ("2", 0.02)))
    ]
    study = estimated(table("Animal,Sample,Genotype", stacks))
    assert study.design.sentence == "4 and 4 specimens (WT and KO), 2 samples each, unpaired."
    assert study.comparisons[0].p == welch()
    assert not study.warnings


@pytest.mark.parametrize("as_files", [True, False])
def test_sides_in_the_names_are_asked_about(as_files):
    stacks = [
        (f"{name}_{side}", genotype, size + shift)
        for (name, genotype, size), (side, shift) in product(ANIMALS, (("L", -0.02), ("R", 0.02)))
    ]
    files = table("Animal,Genotype", stacks)
    if as_files:
        files = {f"{name}.csv": table("Genotype", [rest]) for name, *rest in stacks}
    (doubt,) = estimated(files).warnings
    assert doubt.code == "related_specimens"
    studies = [estimated(files, **answered(answer)) for answer in doubt.answers]
    assert studies[0].comparisons[0].p == welch()
    assert not any(warning.may_change_volume for study in studies for warning in study.warnings)


@pytest.mark.parametrize("same_animals", [True, False])
def test_groups_are_compared_on_the_same_day(same_animals):
    stacks = [
        (name if same_animals else f"m{name[1:]}{day}", genotype, day, size**power * power)
        for (name, genotype, size), (day, power) in product(ANIMALS, (("1", 1), ("7", 1.5)))
    ]
    study = estimated(table("Animal,Group,Day", stacks))
    first, later = study.comparisons
    assert {(row.condition, row.control, row.test) for row in (first, later)} == {
        ("KO", "WT", "welch")
    }
    assert (first.p, later.p) == (welch(), welch(SIZES["KO"] ** 1.5, SIZES["WT"] ** 1.5))
    assert (study.design.specimens, study.warnings) == (8 if same_animals else 16, [])


@pytest.mark.parametrize(
    ("sexes", "warned"),
    [("MMMFFFFM", True), ("MMMMFFFF", True), ("MMFFMFMF", False), ("MMFFMFFF", False)],
)
def test_an_unused_label_that_is_unbalanced_is_named(sexes, warned):
    stacks = [(name, g, sex, size) for (name, g, size), sex in zip(ANIMALS, sexes, strict=True)]
    study = estimated(table("Animal,Genotype,Sex", stacks))
    assert study.comparisons[0].p == welch()
    assert codes(study) == ["unbalanced_label"] * warned
    for warning in study.warnings:
        assert '"Sex"' in warning.message
        assert bool(warning.cure) == (sexes != "MMMMFFFF")


@pytest.mark.parametrize(("males", "warned"), [(13, False), (14, True)])
def test_in_larger_groups_a_smaller_imbalance_is_named_if_it_is_beyond_chance(males, warned):
    stacks = [
        (f"{genotype}{k}", genotype, "MF"[k >= most], 1 + k / 50)
        for genotype, most in (("WT", males), ("KO", 7))
        for k in range(20)
    ]
    chance = stats.chi2_contingency([[males, 20 - males], [7, 13]], correction=False).pvalue
    assert (chance < 0.05) == warned
    assert codes(estimated(table("Animal,Genotype,Sex", stacks))) == ["unbalanced_label"] * warned


def test_a_label_that_encloses_the_specimens_is_offered_as_the_unit():
    stacks = [
        (f"X{name[1:]}{k}", name, genotype, size + shift)
        for (name, genotype, size), (k, shift) in product(ANIMALS, enumerate((-0.02, 0.02)))
    ]
    file = table("Sample,Dam,Genotype", stacks)
    (doubt,) = estimated(file).warnings
    assert answered(doubt) == {"specimen_column": "Dam"}
    assert estimated(file, **answered(doubt)).comparisons[0].p == welch()


def test_the_change_within_animals_is_compared_between_groups():
    stacks = [
        (name, genotype, time, size**power * power)
        for (name, genotype, size), (time, power) in product(ANIMALS, (("pre", 1), ("post", 2)))
    ]
    file = table("Animal,Group,Time", stacks)
    study = estimated(file, region_column="Time", derive="Change = post - pre")
    assert study.comparisons[-1].p == welch(*(2 * SIZES[g] ** 2 - SIZES[g] for g in ("KO", "WT")))


def test_the_cure_of_an_unbalanced_label_compares_within_it():
    animals = [(f"m{k}", "WT" if k < 8 else "KO", 1 + k * k % 7 / 20) for k in range(16)]
    sexes = "MMMMMMFF" + "MMFFFFFF"
    stacks = [(name, g, sex, size) for (name, g, size), sex in zip(animals, sexes, strict=True)]
    file = table("Animal,Genotype,Sex", stacks)
    study = estimated(file, **answered(estimated(file).warnings[0]))
    sizes = [size for _, _, size in animals]
    assert [(row.stratum, row.p) for row in study.comparisons] == [
        *(("M", welch(sizes[8:10], sizes[:6])), ("F", welch(sizes[10:], sizes[6:8])))
    ]
    assert not study.warnings


def test_sections_that_shrank_differently_give_equal_numbers():
    """A section mounted at 20 µm shows the disector more of its cells than one at 25 µm."""
    rows = [
        f"{name},{genotype},{section},{count * (9 + k % 4) * 100 // thickness},{thickness}"
        for k, (name, genotype, _) in enumerate(ANIMALS)
        for thickness in [25 if genotype == "WT" else 20]
        for section, count in enumerate([0, 1, 2, 3, 3, 2, 1, 0], 1)
    ]
    file = "\n".join(["Animal,Genotype,Section,Cells,Mounted thickness (um)", *rows]).encode()
    study = estimate_table(file, disector_height="10um", **FRACTIONATOR)
    assert study.numbers[0].number == pytest.approx(12 * 9 * 4 * 6 * 16 * 25 / 10)
    assert study.comparisons[0].relative_difference == pytest.approx(0, abs=1e-9)
    assert "mounted thickness of 20 to 25 µm" in study.methods


@pytest.mark.parametrize("header", ["Time", "Condition", "Timepoint", "Treatment"])
def test_before_and_after_is_paired(header):
    times = {
        "Before": [1.02, 1.49, 0.84, 1.18, 1.25, 0.91],
        "After": [0.96, 1.41, 0.83, 1.06, 1.19, 0.88],
    }
    stacks = [(f"m{k + 1}", time, sizes[k]) for k in range(6) for time, sizes in times.items()]
    study = estimated(table(f"Mouse,{header}", stacks))
    assert study.comparisons[0].p == pytest.approx(
        stats.ttest_rel(*times.values()).pvalue, rel=1e-4
    )
    assert study.design.sentence == "6 specimens (each in Before and After), paired."
    assert (study.summary[0].specimens, study.warnings) == (6, [])


def test_a_key_unblinds_a_study():
    key = "\n".join(["Animal,Genotype", *(f"{name},{genotype}" for name, genotype, _ in ANIMALS)])
    areas = table("Animal", [(name, size) for name, _, size in ANIMALS[::-1]])
    study = estimated({"areas.csv": areas, "key.csv": key.encode()})
    assert study.design.sentence == "4 and 4 specimens (WT and KO), unpaired."
    assert study.comparisons[0].p == welch()


def test_the_methods_name_an_animal_whose_file_could_not_be_read():
    files = {f"{name}.csv": table("Genotype", [(g, size)]) for name, g, size in ANIMALS}
    assert "We left out m9," in estimated(files | {"m9.csv": b""}).methods


@pytest.mark.parametrize(
    ("first", "second", "warned"),
    [("Before", "After", True), ("Day 1", "Day 7", True), ("Presubiculum", "Post", False)],
)
def test_times_in_columns_of_their_own_are_pointed_out(first, second, warned):
    rows = [
        f"{name},{section},{size * area},{size**2 * area}"
        for name, _, size in ANIMALS
        for section, area in enumerate(PROFILE, 1)
    ]
    study = estimated("\n".join([f"Animal,Section,{first} (mm2),{second} (mm2)", *rows]).encode())
    assert ("times_as_regions" in codes(study)) == warned
    assert study.comparisons == []
