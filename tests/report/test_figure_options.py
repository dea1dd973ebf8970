"""Other axes and quantities, the choice of curves, and crowded figures. What is drawn is read back from the axes."""

import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import PolyCollection
from scipy.stats import binomtest, norm

from ldpcsim import InputError, save_waterfall
from ldpcsim.channels import AWGN, BSC
from tests.report.tables import awgn_curve, curve
from tests.report.test_estimates import estimate
from tests.report.test_waterfall import drawn, legend, lines


def panel(table, show="fer", **options):
    (ax,) = save_waterfall(table, [], show=show, **options).axes
    return ax


def points(ax, label):
    (line,) = lines(ax, label)
    return line.get_xydata()


def sweep(*settings, errors=lambda index: [4000 + 100 * index, 100 + index]):
    """Return a curve at 1 and 2 dB for each dictionary of settings."""
    return pd.concat(
        curve(", ".join(f"{key}={value}" for key, value in own.items()), AWGN(ebn0_db=[1, 2]), errors(index), **own)
        for index, own in enumerate(settings)
    )


def grid(**values):
    return [
        {f"decoder.{key}": value for key, value in zip(values, row, strict=True)}
        for row in itertools.product(*values.values())
    ]


SCALES = sweep(*grid(scale=[1, 0.5, 0.75]))


def test_each_noise_level_is_a_curve_against_a_setting():
    ax = panel(SCALES, x="decoder.scale")
    assert points(ax, "Eb/N0 = 1 dB").tolist() == [[0.5, 0.41], [0.75, 0.42], [1, 0.4]]
    assert points(ax, "Eb/N0 = 2 dB").tolist() == [[0.5, 0.0101], [0.75, 0.0102], [1, 0.01]]
    assert len(ax.lines) == 2 and ax.get_xlabel() == "decoder.scale"


@pytest.mark.parametrize(
    ("settings", "x", "names"),
    [
        (grid(scale=[0.5, 1], schedule=["layered", "flooding"]), "decoder.scale", ["layered, ", "flooding, "]),
        ([{"code.dv": dv, "code.dc": 2 * dv} for dv in (3, 4, 5)], "code.dv", [""]),
        ([{"code.n": n, "decoder.scale": n / 200} for n in (100, 200)], "code.n", ["scale=0.5, ", "scale=1, "]),
        ([{"code": code, "code.n": n} for code, n in (("peg", 96), ("qc", 192))], "code.n", ["peg, ", "qc, "]),
    ],
)
def test_a_line_joins_only_curves_that_differ_in_the_setting_and_what_follows_from_it(settings, x, names):
    found = legend(panel(sweep(*settings), x=x, at=2).figure.legends[0])
    assert found == [*(f"{name}Eb/N0 = 2 dB" for name in names), "95% interval"]


def test_fractions_are_numbers_and_words_are_not_joined():
    rates = panel(sweep({"code.rate": "3/4"}, {"code.rate": "1/2"}), x="code.rate", at=2)
    assert points(rates, "Eb/N0 = 2 dB")[:, 0].tolist() == [0.5, 0.75]
    words = panel(sweep(*grid(schedule=["layered", "flooding"])), x="decoder.schedule", at=2)
    assert [text.get_text() for text in words.get_xticklabels()] == ["layered", "flooding"]
    assert words.lines[0].get_linestyle() == "None"


def test_the_required_level_of_shifted_gaussian_tails_and_a_gap_where_it_is_unknown():
    levels, shifts = np.array([1, 2, 3]), {0.5: 0.3, 0.6: -1, 0.7: 0.1}
    table = pd.concat(
        curve(str(scale), AWGN(ebn0_db=levels), 1e4 * norm.sf(levels - shift), **{"decoder.scale": scale})
        for scale, shift in shifts.items()
    )
    with pytest.warns(RuntimeWarning, match=r"Left out.*FER = 0\.05: 0\.6"):
        ax = panel(table, "required", target_fer=0.05, shannon=False)
    np.testing.assert_allclose(points(ax, "FER = 0.05")[:, 1], norm.isf(0.05) + np.array([0.3, np.nan, 0.1]))


def test_long_numbers_leave_the_label_of_their_axis_on_the_page():
    ax = panel(SCALES, "required", x="decoder.scale", target_fer=0.1, ylim=[0.01, 0.0275], shannon=False)
    ax.figure.canvas.draw()
    assert max(len(label.get_text()) for label in ax.get_yticklabels()) >= 5
    assert ax.yaxis.label.get_window_extent().x0 >= 0


def test_undetected_errors_and_iterations():
    table = awgn_curve().assign(undetected_errors=[50, 7, 0, 0], mean_iterations=[30, 12, 6, 3])
    undetected, iterations = save_waterfall(table, [], show=["undetected", "iterations"]).axes
    assert points(iterations, "regular")[:, 1].tolist() == [30, 12, 6, 3]
    assert points(undetected, "regular")[:2, 1].tolist() == [0.005, 0.0007]
    (band,) = (shape for shape in undetected.collections if isinstance(shape, PolyCollection))
    exact = sorted(end for errors in (50, 7) for end in binomtest(errors, 10_000).proportion_ci())
    assert np.unique(band.get_paths()[0].vertices[:, 1]) == pytest.approx(exact)


def test_iterations_that_a_decoder_did_not_report_are_not_drawn():
    table = pd.concat([awgn_curve().assign(mean_iterations=5), awgn_curve().assign(curve="mine", mean_iterations=0)])
    with pytest.warns(RuntimeWarning, match="mine reports no iterations"):
        assert [line.get_label() for line in panel(table, "iterations").lines] == ["regular"]


def test_the_area_under_a_histogram_is_one_also_with_wide_bins():
    counts = pd.DataFrame({"curve": "regular", "ebn0_db": 2, "iterations": [3, 4, 9, 600], "frames": [5, 2, 1, 2]})
    ax = panel(awgn_curve(), "histogram", histogram=counts)
    edges, shares = points(ax, "Eb/N0 = 2 dB").T
    areas = (np.diff(edges) * shares[:-1])[shares[:-1] > ax.get_ylim()[0]]
    assert areas == pytest.approx([0.5, 0.2, 0.1, 0.2])


def test_curves_are_chosen_ordered_and_renamed_and_keep_their_thresholds():
    ax = panel(SCALES, curves=["*0.75", 0], labels=["a", "b"], thresholds={"decoder.scale=0.75": 0.8809})
    assert legend(ax.figure.legends[0])[:2] == ["a", "b"]
    assert (points(ax, "a")[0, 1], points(ax, "b")[0, 1]) == (0.42, 0.4)
    assert lines(ax, "threshold")[0].get_color() == lines(ax, "a")[0].get_color()


def test_limits_labels_scale_and_size():
    options = {"xlim": [0.01, None], "ylim": [1e-7, 0.5], "xscale": "log", "xlabel": "RBER", "ylabel": "UBER"}
    ax = panel(curve("c", BSC(p=[0.04, 0.06]), [9, 900]), size=[3.5, 3], **options)
    assert (ax.get_xlim()[0], ax.get_ylim(), ax.get_xscale()) == (0.01, (1e-7, 0.5), "log")
    assert (ax.get_xlabel(), ax.get_ylabel(), *ax.figure.get_size_inches()) == ("RBER", "UBER", 3.5, 3)


def test_a_far_shannon_limit_is_named_and_does_not_stretch_the_axis():
    ax = panel(awgn_curve(shift=3))
    assert ax.get_xlim()[0] > 3.5 and [text.get_text() for text in ax.texts] == ["← Shannon limit 0.187 dB"]
    assert "Shannon limit" in legend(panel(awgn_curve(shift=3), xlim=[0, 7]).figure.legends[0])


@pytest.mark.parametrize(("channel", "errors"), [(AWGN(ebn0_db=[2, 3]), [40, 0]), (BSC(p=[0.02, 0.05]), [0, 40])])
def test_no_bound_is_drawn_above_a_noisier_point(channel, errors):
    table = curve("c", channel, errors)
    table.loc[table["ber"] == 0, "ber_high"] = table["fer_high"]  # as a run bounds it
    for show, is_drawn in (("ber", False), ("fer", True)):
        ax = drawn(table, show=show, uncoded=False, shannon=False)
        assert any(pytest.approx(y) == 3.7e-4 for line in ax.lines for y in line.get_ydata()) == is_drawn
        assert ("no errors: upper bound" in legend(ax.get_legend())) == is_drawn


@pytest.mark.parametrize(("errors", "is_drawn"), [(4, True), (3, False)])
def test_a_bound_on_the_fer_is_drawn_only_below_the_point_before_it(errors, is_drawn):
    ax = drawn(curve("c", AWGN(ebn0_db=[2, 3]), [errors, 0]), show="fer")  # the bound is 3.7 errors
    assert np.isfinite(lines(ax, "_c: fer_high")[0].get_ydata()).any() == is_drawn
    table = sweep(*grid(scale=[0.5, 1]), errors=lambda index: [4000, errors * index])
    assert ("no errors: upper bound" in legend(drawn(table, show="fer", x="decoder.scale").get_legend())) == is_drawn


def test_bounds_alone_do_not_rise_as_p_falls():
    table = pd.concat([curve("c", BSC(p=0.01), [0], frames=100), curve("c", BSC(p=0.02), [0])])
    assert np.isnan(lines(drawn(table, show="fer"), "_c: fer_high")[0].get_ydata()).tolist() == [True, False]


def test_mixed_runs_are_divided_by_their_code():
    names = {"wifi": 6, "nr": 7, "peg": 1}
    table = pd.concat(
        awgn_curve(f"{code}, scale={i}", code=code) for code, count in names.items() for i in range(count)
    )
    figure = save_waterfall(table, [], show="fer", shannon=False)
    assert [ax.get_title() for ax in figure.axes] == list(names)
    assert legend(figure.legends[0]) == [*(f"scale={i}" for i in range(7)), "peg, scale=0"]


def test_theory_shares_no_dashes_with_curves_or_other_theory():
    table = sweep(*grid(a=[1, 2, 3], b=[1, 2, 3, 4]))
    figure = save_waterfall(table, [], bound=True, thresholds={table["curve"].iloc[0]: 0.88})
    dashes = {line.get_label(): str(line._unscaled_dash_pattern) for ax in figure.axes for line in ax.lines}
    theory = {dashes[name] for name in ("uncoded", "threshold", "best code (normal approx.)")}
    assert len(theory - {dashes[name] for name in (*table["curve"], "Shannon limit")}) == 3


def test_a_reference_lies_over_and_around_our_marker():
    theirs = pd.DataFrame({"curve": ["paper"], "ebn0_db": 5, "fer": 1e-8})
    ax = drawn(estimate(5, 1e-8), show="fer", references=theirs, shannon=False)
    *ours, reference = ax.lines
    assert reference.get_label() == "paper" and reference.get_markerfacecolor() == "none"
    assert all(reference.zorder > one.zorder and reference.get_markersize() > one.get_markersize() for one in ours)


def test_twenty_curves_become_small_multiples_or_thin_lines():
    table = sweep(*grid(a=range(5), b=range(4)), errors=lambda index: [4000, 2 ** (index % 4 * 3)])
    figure = save_waterfall(table, [], show="fer")
    assert [ax.get_title() for ax in figure.axes] == [f"decoder.b={b}" for b in range(4)]
    assert len({ax.get_ylim() for ax in figure.axes}) == 1
    assert points(figure.axes[2], "decoder.a=3")[1, 1] == 64e-4
    assert legend(figure.legends[0])[:6] == [*(f"decoder.a={a}" for a in range(5)), "95% interval"]
    assert len(save_waterfall(table, [], show="fer", panels="decoder.a").axes) == 5
    assert not any(isinstance(shape, PolyCollection) for shape in panel(table, panels=False).collections)


@pytest.mark.parametrize("more", [{}, {"curve": "chip"}, {"curve": "chip", "swept": "ebn0_db", "channel": "awgn"}])
def test_a_users_own_points_join_the_table(more):
    own = pd.DataFrame({"ebn0_db": [2, 1], "fer": [0.02, 0.7], **more})
    ber, fer = save_waterfall(pd.concat([own, awgn_curve(estimator="monte_carlo", settled=True)]), []).axes
    name = more.get("curve", "other points")
    assert points(fer, name).tolist() == [[1, 0.7], [2, 0.02]] and not lines(ber, name)
    assert "rate 1/2" in fer.figure.get_suptitle()


@pytest.mark.parametrize(
    ("own", "message"),
    [
        ({"snr": 1, "fer": 0.1}, "no ebn0_db"),
        ({"ebn0_db": 1}, "no ber or fer"),
        ({"ebn0_db": "1 dB", "fer": 0.1}, "must be numbers"),
    ],
)
def test_own_points_that_cannot_be_drawn(own, message):
    with pytest.raises(InputError, match=message):
        panel(pd.concat([awgn_curve(), pd.DataFrame([own | {"curve": "chip"}])]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x": "decoder.scal"}, "Did you mean decoder.scale"),
        ({"curves": "0.9"}, "matches no curve.*1 is decoder.scale=0.5"),
        ({"labels": ["a", "a", "b"]}, "3 different names"),
        ({"at": 1.5}, "Choose from: 1, 2"),
        ({"xlim": [2, 1]}, "lowest,highest"),
        ({"xlim": [9, None]}, "past all points"),
        ({"ylim": [0, 1]}, "logarithmic"),
        ({"xscale": "log", "xlim": [-1, 2]}, "above 0"),
        ({"size": [2.5, 2.5], "show": ["ber", "fer", "iterations"]}, "no room"),
        ({"panels": "fer"}, "one value for each curve"),
        ({"show": ["fer", "required"]}, "figure of its own"),
        ({"show": "required", "target_fer": 1e-9}, "No curve has points"),
        ({"show": "histogram"}, "iteration_histogram"),
        ({"show": "undetected"}, "undetected_errors"),
    ],
)
def test_options_that_cannot_be_met(options, message):
    with pytest.raises(InputError, match=message):
        panel(SCALES, **options)
