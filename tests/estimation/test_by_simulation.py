"""Unbiasedness, the published variances and the default intervals, on seeded cuts."""

import numpy as np
import pytest

from benchmarks.cutting import EVEN, LABS, Lab, trial
from benchmarks.scoring import ESTIMATORS, pooled
from cavalieri.design.processes import Process
from cavalieri.design.shapes import SOLIDS
from cavalieri.estimation.rules import newton_cotes
from cavalieri.operations.estimate import estimate_items
from tests.estimation.support import organs

MODELS = {
    "equidistant": {"kind": "equidistant"},
    "perturbed": {"kind": "perturbed", "spacing_cv": 0.2},
    "cumulative": {"kind": "cumulative", "spacing_cv": 0.2},
    "thinned": {"kind": "equidistant", "dropout": 0.1},
    "perturbed and thinned": {"kind": "perturbed", "spacing_cv": 0.2, "dropout": 0.1},
    "cumulative and thinned": {"kind": "cumulative", "spacing_cv": 0.2, "dropout": 0.1},
}
EACH_MODEL = [
    pytest.param(name, marks=[pytest.mark.slow] * (name != "perturbed and thinned"))
    for name in MODELS
]


def cuts(shape, model, draws, sections, *, send, **options):
    """Errors and predicted variances by estimator. Spacings span whole Zitterbewegung periods."""
    rng, shape, items = np.random.default_rng(0), SOLIDS[shape], []
    process = Process(model["kind"], model.get("spacing_cv", 0))
    for count in sections + (np.arange(20) + 0.5) / 10:
        spacing = 2 / count
        for x in (process.cut(count + 8, draws // 20, rng) - 4) * spacing:
            kept, areas = rng.random(x.size) >= model.get("dropout", 0), shape.area(x)
            if "positions" in send:
                inside = areas > 0 if "spacing" not in send else slice(None)
                item = {"areas": np.where(kept, areas, None)[inside], "positions": x[inside]}
            else:
                item = {"areas": np.where(kept, areas, None) if "nulls" in send else areas[kept]}
            item = {name: values.tolist() for name, values in item.items()}
            item |= {"spacing": spacing} if "spacing" in send else {}
            stated = model if "model" in send else {"kind": model["kind"]}
            items.append(item | {"error_model": stated} | options)
    replies = [reply["estimates"] for reply in estimate_items(items)]
    return {
        name: np.transpose(
            [(r[name]["volume"] - shape.volume, r[name]["variance"]) for r in replies]
        )
        for name in replies[0]
    }


@pytest.mark.parametrize("kind", ["perturbed", "cumulative", "matern"])
@pytest.mark.parametrize("order", range(1, 7))
def test_every_order_is_unbiased(kind, order):
    shape, process = SOLIDS["ball"], Process(kind, 0.2 * (kind != "matern"), hard_core=0.45)
    x = (process.cut(7.3 + 12, 5000, np.random.default_rng(order)) - 6) * 2 / 7.3
    volumes = newton_cotes(shape.area(x), np.diff(x), 2 / 7.3, order)
    assert abs(volumes.mean() - shape.volume) < 4 * volumes.std() / np.sqrt(volumes.size)


@pytest.mark.parametrize("model", EACH_MODEL)
@pytest.mark.parametrize(("shape", "m"), [("cylinder", 0), ("ball", 1)])
def test_published_variances_are_the_true_ones(shape, m, model):
    model = MODELS[model]
    send = {"positions", "spacing", "model"}
    for name, (errors, variances) in cuts(shape, model, 4000, 30, send=send, smoothness=m).items():
        assert abs(errors.mean()) < 4 * errors.std() / np.sqrt(errors.size), name
        tolerance = 0.1 if name == "cavalieri" or "dropout" not in model else 0.25
        assert variances.mean() == pytest.approx(np.mean(errors**2), rel=tolerance), name


@pytest.mark.parametrize("model", EACH_MODEL)
@pytest.mark.parametrize(("shape", "m"), [("cylinder", 0), ("ball", 1)])
def test_published_variances_hold_without_positions(shape, m, model):
    found = cuts(shape, MODELS[model], 4000, 30, send={"spacing", "model"}, smoothness=m)
    errors, variances = found["cavalieri"]
    assert abs(errors.mean()) < 4 * errors.std() / np.sqrt(errors.size)
    assert variances.mean() == pytest.approx(np.mean(errors**2), rel=0.1)


@pytest.mark.parametrize(
    ("model", "send"),
    [
        ("perturbed", {"positions"}),
        ("cumulative", {"positions"}),
        ("thinned", {"spacing", "nulls"}),
    ],
)
@pytest.mark.parametrize(("shape", "m"), [("cylinder", 0), ("ball", 1)])
def test_the_plain_sum_is_not_overstated_when_its_design_is_estimated(shape, m, model, send):
    errors, variances = cuts(shape, MODELS[model], 4000, 30, send=send, smoothness=m)["cavalieri"]
    assert variances.mean() == pytest.approx(np.mean(errors**2), rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["perturbed", "cumulative"])
def test_a_smoother_object_than_a_rule_can_use_gets_the_rules_true_variance(model):
    # Third differences see the smooth part too, by 17 / sections here (Kiêu et al. 1999, fig. 6).
    found = cuts(
        "spindle", MODELS[model], 2000, 150, send={"positions", "spacing"}, smoothness=2, order=3
    )
    for name, (errors, variances) in found.items():
        assert variances.mean() == pytest.approx(np.mean(errors**2), rel=0.2), name


def test_an_unstated_kind_overstates_perturbed_errors_because_cumulative_ones_stay_possible():
    model, send = MODELS["perturbed"], {"positions", "spacing"}
    ratios = []
    for kind in ("perturbed", "auto"):
        stated = {"smoothness": 1, "error_model": {"kind": kind}}
        errors, variances = cuts("ball", model, 2000, 10, send=send, **stated)["cavalieri"]
        ratios.append(np.sqrt(variances.mean() / np.mean(errors**2)))
    assert ratios[0] == pytest.approx(1, abs=0.1)
    assert 1.1 < ratios[1] < 2


def test_losses_leave_the_recommended_volume_with_less_bias_than_simpsons():
    lab = Lab(EVEN, lost=0.15)
    found = trial([SOLIDS["ball"]], lab, [8], 6000, np.random.default_rng(0))[0]
    bias = {name: found[name].bias[0] - found["trapezoid"].bias[0] for name in found}
    assert bias["simpson"] > 0.002
    assert abs(bias["recommended"]) < 0.002
    assert found["recommended"].ce < 0.95 * found["trapezoid"].ce


def test_default_intervals_hold_where_the_gundersen_ce_does_not():
    rng = np.random.default_rng(0)
    shapes = list(organs(16, rng))
    scores = [trial(shapes, lab, (7, 12, 20), 20, rng)[0] for lab in LABS.values()]
    for name in (*ESTIMATORS, "recommended"):
        overall = pooled(s[name] for s in scores)
        assert 0.93 <= overall.coverage.mean() <= 0.98, name
        assert min(s[name].coverage.mean() for s in scores) >= 0.89, name
        assert overall.within_two >= 0.9, name
        assert overall.sharpness <= 5.8, name
    assert pooled(s["ce_m1"] for s in scores).coverage.mean() < 0.6
    errors = {
        n: np.log(pooled(s[n] for s in scores).ce).mean() for n in ("recommended", "trapezoid")
    }
    assert errors["recommended"] < errors["trapezoid"]
