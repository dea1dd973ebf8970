"""What is drawn is read back from the axes and compared with the table and with closed forms."""

import math

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from ldpcsim import InputError, plot_waterfall, save_waterfall
from ldpcsim.channels import AWGN, BEC, BSC, Laplace, Rayleigh
from ldpcsim.report._figures.style import curve_styles
from ldpcsim.simulation import required_snr
from tests.report.tables import awgn_curve, curve


def drawn(table, **options):
    ax = Figure().subplots()
    assert plot_waterfall(table, ax, **options) is ax
    return ax


def lines(ax, label):
    return [line for line in ax.lines if line.get_label() == label]


def legend(holder):
    return [text.get_text() for text in holder.get_texts()]


@pytest.mark.parametrize("metric", ["ber", "fer"])
def test_the_line_the_band_and_the_upper_bound(metric):
    table = awgn_curve()
    ax = drawn(table.iloc[::-1], show=metric)
    (line,) = lines(ax, "regular")
    np.testing.assert_array_equal(line.get_xydata().T, [table["ebn0_db"], [*table[metric][:3], np.nan]])
    (band,) = (shape for shape in ax.collections if isinstance(shape, PolyCollection))
    assert set(band.get_paths()[0].vertices[:, 1]) == {*table[f"{metric}_low"][:3], *table[f"{metric}_high"][:3]}
    bound = table[f"{metric}_high"][3]
    assert any(other.get_xydata().tolist() == [[3, bound]] for other in ax.lines)
    assert ax.get_ylim()[0] < bound
    assert "no errors: upper bound" in legend(ax.get_legend())


@pytest.mark.parametrize(
    ("channel", "x", "formula"),
    [
        (AWGN(ebn0_db=[2, 4]), None, lambda db: math.erfc(10 ** (db / 20)) / 2),
        (AWGN(sigma=[0.5, 0.6], modulation="qpsk"), "ebn0_db", lambda db: math.erfc(10 ** (db / 20)) / 2),
        (AWGN(ebn0_db=[2, 4]), "sigma", lambda sigma: math.erfc(1 / sigma / math.sqrt(2)) / 2),
        (Laplace(ebn0_db=[2, 4]), None, lambda db: math.exp(-2 * 10 ** (db / 20)) / 2),
        (Laplace(scale=[0.4, 0.5]), "sigma", lambda sigma: math.exp(-math.sqrt(2) / sigma) / 2),
        (Rayleigh(ebn0_db=[4, 6]), None, lambda db: (1 - (1 + 10 ** (-db / 10)) ** -0.5) / 2),
        (BSC(p=[0.001, 0.07]), None, lambda p: p),
        (BEC(p=[0.3, 0.4]), None, lambda p: p),
    ],
)
def test_the_uncoded_curve_on_every_axis(channel, x, formula):
    (line,) = lines(drawn(curve("c", channel, [9000, 9000]), x=x), "uncoded")
    np.testing.assert_allclose(line.get_ydata(), [formula(level) for level in line.get_xdata()], rtol=1e-3)


@pytest.mark.parametrize(
    ("channel", "limit"),
    [
        (AWGN(ebn0_db=2), 0.187),
        (AWGN(esn0_db=0), -2.823),
        (AWGN(sigma=0.8), 0.979),
        (BSC(p=0.05), 0.11),
        (BEC(p=0.3), 0.5),
    ],
)
def test_the_shannon_limit_at_rate_one_half(channel, limit):
    ax = drawn(curve("c", channel, [50]))
    (line,) = lines(ax, "Shannon limit")
    assert line.get_xdata()[0] == pytest.approx(limit, abs=1e-3)
    assert ax.get_xlim()[0] < limit < ax.get_xlim()[1]


def test_the_names_of_close_limits_do_not_overlap():
    ax = drawn(pd.concat([awgn_curve("a"), awgn_curve("b", k=510), awgn_curve("c", k=750)]))
    assert sorted(text.get_text() for text in ax.texts) == ["R = 1/2; R = 0.51", "R = 3/4"]


@pytest.mark.parametrize("options", [{"show": "fer"}, {"size": 4}])
def test_no_name_of_a_limit_meets_another_or_a_line(options):
    table = pd.concat([awgn_curve(str(k), k=k) for k in (300, 330, 360, 390, 420, 500, 560, 667, 750)])
    ax = save_waterfall(table, [], xlim=[-1, 5], **options).axes[0]
    boxes = [text.get_window_extent() for text in ax.texts]
    places = [ax.transData.transform((line.get_xdata()[0], 1))[0] for line in lines(ax, "Shannon limit")]
    assert len(boxes) > 1 and all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert not [place for place in places for box in boxes if box.x0 < place < box.x1]


@pytest.mark.parametrize(
    ("names", "start"),
    [
        ([f"5G NR MCS {mcs} (2880,{mcs}00) qpsk" for mcs in (10, 4)], "5G NR MCS 4, 10, "),
        ([f"802.11n MCS {mcs}, 100 bytes" for mcs in range(5)], "802.11n MCS 0 to 4, "),
        ([f"802.11n MCS 3, {size} bytes" for size in (100, 200)], "802.11n MCS 3, n="),
    ],
)
def test_a_title_does_not_end_in_the_middle_of_a_name(names, start):
    table = pd.concat([awgn_curve(name, code_name=name) for name in names])
    assert save_waterfall(table, [], show="fer", uncoded=False).get_suptitle().startswith(start)


def test_each_rate_has_its_limit_and_no_code_has_none():
    table = pd.concat([awgn_curve(str(k), 3, k=k) for k in (500, 502, 750, 1000)])
    found = [line.get_xdata()[0] for line in lines(drawn(table), "Shannon limit")]
    assert found == pytest.approx([0.187, 1.626], abs=1e-3)


def test_a_threshold_is_converted_to_the_axis():
    (line,) = lines(drawn(awgn_curve(), thresholds={"regular": 0.8809}), "threshold")
    assert line.get_xdata()[0] == pytest.approx(1.101, abs=1e-3)


def test_the_normal_approximation_on_the_bec():
    (line,) = lines(drawn(curve("c", BEC(p=0.4), [50]), show="fer", bound=True), "best code (normal approx.)")
    expected = [math.erfc((0.5 - p) * math.sqrt(1000 / (2 * p * (1 - p)))) / 2 for p in line.get_xdata()]
    np.testing.assert_allclose(line.get_ydata(), expected, rtol=1e-6)


@pytest.mark.parametrize(("failed", "metric"), [(10, "FER"), (10_000, "BER")])
def test_a_point_beyond_a_converse_raises_a_warning(failed, metric):
    with pytest.warns(UserWarning, match=f"c at p=0.7: the {metric} .* no code"):
        drawn(curve("c", BEC(p=[0.4, 0.7]), [10, failed]))


@pytest.mark.filterwarnings("error")
def test_no_warning_while_the_interval_reaches_the_converse():
    drawn(curve("c", BEC(p=0.5), [0], frames=4), show="fer")


def test_the_spread_between_codes():
    ax = drawn(curve("c", BEC(p=0.4), [500], fer_min=0.01, fer_max=0.2), show="fer")
    assert any(np.array_equal(shape.get_segments(), [[[0.4, 0.01], [0.4, 0.2]]]) for shape in ax.collections[1:][-1:])
    assert "best to worst code" in legend(ax.get_legend())


def test_a_curve_may_share_its_name_with_an_overlay():
    assert legend(drawn(awgn_curve("uncoded")).get_legend())[:2] == ["uncoded", "uncoded (theory)"]


def test_references():
    theirs = pd.DataFrame({"curve": "paper", "ebn0_db": [4, 1], "fer": [1e-7, 0.5]})
    ax = drawn(awgn_curve(), show="fer", references=theirs)
    assert lines(ax, "paper")[0].get_xydata().tolist() == [[1, 0.5], [4, 1e-7]]
    assert ax.get_ylim()[0] < 1e-7
    assert "E_b" in drawn(curve("c", AWGN(sigma=0.8), [50]), show="fer", references=theirs).get_xlabel()
    with pytest.raises(InputError, match="paper has no column sigma"):
        drawn(awgn_curve(), x="sigma", references=theirs)


@pytest.mark.parametrize("labels", [[f"{i}" for i in range(40)], [f"n={n}, r={r}" for n in range(3) for r in range(4)]])
def test_curves_differ_without_their_colours(labels):
    assert len({(style["marker"], style["linestyle"]) for style in curve_styles(labels)}) == len(labels)


@pytest.mark.parametrize("use", [drawn, lambda table: required_snr(table, fer=0.01)])
def test_joined_tables_of_one_name_are_not_taken_for_one_curve(use):
    with pytest.raises(InputError, match="called regular: a point comes twice"):
        use(pd.concat([awgn_curve(), awgn_curve()]))
    with pytest.raises(InputError, match="differ in decoder"):
        use(pd.concat([awgn_curve(), awgn_curve(shift=0.1, decoder="min_sum")]))
    use(pd.concat([awgn_curve(), awgn_curve(shift=0.1)]))  # further points of the same curve


def test_channels_without_a_common_axis_get_a_row_each():
    table = pd.concat([awgn_curve(), curve("a", BSC(p=0.05), [9]), curve("b", BEC(p=0.3), [9])])
    labels = [ax.get_xlabel() for ax in save_waterfall(table, [], show="fer", x="esn0_db").axes]
    assert "E_s/N_0" in labels[0]
    assert labels[1:] == ["Crossover probability p", "Erasure probability p"]
    with pytest.raises(InputError, match="share no axis"):
        drawn(table)


@pytest.mark.parametrize("show", ["both", "ber"])
def test_a_large_legend_fits_and_covers_nothing(show):
    table = pd.concat([awgn_curve(f"{'long name ' * (i % 4) ** 2}{i}", i / 4) for i in range(14)])
    figure = save_waterfall(table, [], show=show)
    box = figure.legends[0].get_window_extent()
    assert box.x0 >= 0 and box.x1 <= figure.bbox.x1 and box.y0 >= 0
    assert all(box.y1 <= ax.get_tightbbox().y0 for ax in figure.axes)


def test_files_are_of_their_format_and_text_stays_text(tmp_path):
    starts = {"a.png": b"\x89PNG", "a.PDF": b"%PDF", "a.svg": b"<?xml", "a.eps": b"%!PS"}
    save_waterfall(awgn_curve(r"_$\frac$ 5%"), [tmp_path / name for name in starts], title="$x^$")
    assert all((tmp_path / name).read_bytes().startswith(start) for name, start in starts.items())
    assert b"/Type3" not in (tmp_path / "a.PDF").read_bytes()
    assert r"_$\frac$ 5%" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize("table", [awgn_curve().iloc[:0], awgn_curve().drop(columns="fer_low"), "results.csv"])
def test_what_is_no_table_of_results_is_refused(table):
    with pytest.raises(InputError, match="The table has no"):
        drawn(table)


@pytest.mark.parametrize(
    ("names", "lengths", "start"),
    [
        (["802.11n (648,324)", "802.11n (1296,648)"], [648, 1296], "802.11n, rate 1/2 · "),
        (["regular n=648", "irregular n=648"], [648, 648], "n=648, rate 1/2 · "),
        (["WiMAX 1/2 (576,288)"] * 2, [576, 576], "WiMAX 1/2 (576,288) · "),
    ],
)
def test_the_title_says_once_what_the_codes_share(names, lengths, start):
    sizes = enumerate(zip(names, lengths, strict=True))
    table = pd.concat(awgn_curve(f"c{i}", n=n, k=n // 2, code_name=name) for i, (name, n) in sizes)
    assert save_waterfall(table, []).get_suptitle().startswith(start)


def test_the_two_legends_of_a_sweep_lie_apart_below_the_panels():
    figure = save_waterfall(pd.concat(awgn_curve(f"c{i}", i / 10) for i in range(9)), [])
    curves, marks = (holder.get_window_extent() for holder in figure.legends)
    assert legend(figure.legends[0]) == [f"c{i}" for i in range(9)]
    assert 0 <= marks.y0 < marks.y1 <= curves.y0 < curves.y1 < figure.axes[0].get_tightbbox().y0
