import inspect
import re
import subprocess
import sys

import numpy as np
import pytest

import cavalieri
from cavalieri.schemas import design, estimate, grid, number, sampling, specimens, study
from tests.support import ROOT


def test_the_public_names():
    assert set(cavalieri.__all__) == {
        *("EstimateResult", "InputError", "ItemError", "__version__"),
        *("estimate", "estimate_batch", "estimate_table", "design_plan", "design_variance"),
        *("sampling_compare", "sampling_draw", "sampling_estimate"),
        *("estimate_study", "estimate_number", "design_specimens", "design_grid"),
        "estimate_segmentation",
    }
    assert all(getattr(cavalieri, name) for name in cavalieri.__all__)
    assert not hasattr(cavalieri, "estimates")


@pytest.mark.parametrize(
    ("function", "model"),
    [
        (cavalieri.estimate, estimate.EstimateRequest),
        (cavalieri.design_variance, design.VarianceRequest),
        (cavalieri.design_plan, design.PlanRequest),
        (cavalieri.design_specimens, specimens.SpecimensRequest),
        (cavalieri.design_grid, grid.GridRequest),
        (cavalieri.estimate_study, study.StudyRequest),
        (cavalieri.estimate_number, number.NumberRequest),
        (cavalieri.sampling_draw, sampling.DrawRequest),
        (cavalieri.sampling_estimate, sampling.TotalRequest),
        (cavalieri.sampling_compare, sampling.CompareRequest),
    ],
)
def test_functions_take_the_routes_fields_with_their_defaults(function, model):
    ours = inspect.signature(function).parameters
    assert {name: "needed" if p.default is p.empty else p.default for name, p in ours.items()} == {
        name: "needed" if field.is_required() else () if field.default_factory else field.default
        for name, field in model.model_fields.items()
    }


def test_estimating_from_the_command_line_loads_only_what_it_needs():
    command = [sys.executable, "-X", "importtime", "-m", "cavalieri", "estimate"]
    command += ["examples/imagej-results.csv", "--spacing", "1"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    loaded = set(done.stderr.decode().split())
    assert "cavalieri.estimation" in loaded
    assert not loaded & {
        *("fastapi", "starlette", "uvicorn", "markdown_it", "pandas", "scipy.fft", "scipy.stats"),
        *(
            "cavalieri.design",
            "cavalieri.presentation.figures",
            "cavalieri.presentation.report",
            "cavalieri.sampling",
        ),
    }


def test_a_whole_float_is_a_whole_number():
    assert cavalieri.design_variance("ball", spacings=[1], draws=1e2).draws == 100
    with pytest.raises(cavalieri.InputError, match="whole number"):
        cavalieri.design_variance("ball", spacings=[1], draws=2.5)


def test_numpy_values_are_taken():
    areas = np.ma.masked_equal(np.array([1, 4, -1, 2], dtype=np.int16), -1)
    result = cavalieri.estimate(areas, spacing=np.float32(2), smoothness=np.int64(1))
    assert result == cavalieri.estimate([1, 4, None, 2], spacing=2, smoothness=1)


@pytest.mark.parametrize(
    "page", ["README.md", "docs/estimating.md", "docs/planning.md", "docs/sampling.md"]
)
def test_python_examples_print_what_their_comments_say(page, capsys):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    code = "\n".join(blocks)
    exec(code, {})
    expected = re.findall(r"print\(.*\)  # (.*)", code)
    assert expected
    assert capsys.readouterr().out.splitlines() == expected
