"""Figures and tables for LaTeX: their numbers are read back, and where pdflatex is installed they are compiled."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from ldpcsim import InputError, save_waterfall
from ldpcsim.report import save_table
from ldpcsim.simulation import required_snr
from tests.report.tables import awgn_curve
from tests.report.test_estimates import estimate

AWKWARD = ["50% of $x_1$ & #2", r"\input{x} ~^ <a|b> \\", "[é], σ≤10⁴ -- ]}{", '_a="b" ^^M\n\n*']


def plots(source):
    """Return the data of each plot, by the comment above it."""
    found = re.findall(r"% ([^\n]*)\n\\addplot\[[^\n]*\] table \{\n(.*?)\};", source, re.DOTALL)
    return {name: np.array(rows.split(), float).reshape(-1, 2) for name, rows in found}


def test_a_figure_holds_its_points_intervals_and_limit(tmp_path):
    table = awgn_curve()
    save_waterfall(table, tmp_path / "a.tex", show="fer")
    data = plots((tmp_path / "a.tex").read_text())
    np.testing.assert_allclose(data["regular"], [[1, 0.6], [1.5, 0.09], [2, 0.004], [3, np.nan]])
    band = next(points for name, points in data.items() if "interval" in name)
    np.testing.assert_allclose(band[:, 1], [*table["fer_low"][:3], *table["fer_high"][2::-1]], rtol=1e-5)
    assert data[r"regular: fer\_high"].tolist() == [[3, 3.7e-4]]
    assert data["Shannon limit"][:, 0] == pytest.approx(0.187, abs=1e-3)
    (shade_end,) = re.findall(r"rectangle \(axis cs:([^,]*)", (tmp_path / "a.tex").read_text())
    assert float(shade_end) == pytest.approx(0.187, abs=1e-3)


def test_a_table_claims_no_more_than_is_known(tmp_path):
    counts = awgn_curve("a", estimator="monte_carlo", settled=True)[2:]
    save_table(pd.concat([counts, estimate(5, 1e-8), estimate(8, 4e-18, "too few")]), tmp_path / "t.tex")
    rows = [line.split(" & ") for line in (tmp_path / "t.tex").read_text().splitlines() if " & " in line]
    assert [row[3] for row in rows] == [
        "FER",
        r"$4.00 \cdot 10^{-3}$",
        r"$< 3.70 \cdot 10^{-4}$",
        r"$\approx 1.00 \cdot 10^{-8}$",
        r"$> 1.00 \cdot 10^{-19}$",
    ]
    assert rows[1][:3] == ["$2$", r"$10\,000$", "$40$"] and rows[4][4] == "--"
    assert rows[1][4] == r"$[2.92,\ 5.49] \cdot 10^{-3}$"


@pytest.mark.parametrize("is_required", [False, True])
def test_a_table_names_shared_settings_once_and_the_others_with_their_curve(tmp_path, is_required):
    shared = {"decoder": "min_sum", "decoder.max_iterations": 50, "seed": 7}
    table = pd.concat(awgn_curve(name, **shared, **{"decoder.scale": scale}) for name, scale in (("a", 0.8), ("b", 1)))
    save_table(required_snr(table, fer=0.01) if is_required else table, tmp_path / "t.tex", results=table)
    a, b, foot = (line for line in (tmp_path / "t.tex").read_text().splitlines() if "multicolumn" in line)
    assert r"{a}\quad Decoder: scale=0.8.\strut" in a and r"{b}\quad Decoder: scale=1.\strut" in b
    assert all(part in foot for part in ("n=1000, k=500", "awgn", "bpsk", r"min\_sum, max\_iterations=50.", "Seed: 7"))


def test_what_cannot_be_written(tmp_path):
    with pytest.raises(InputError, match=r"End it in \.tex"):
        save_table(awgn_curve(), tmp_path / "t.csv")
    with pytest.raises(InputError, match="Did you mean frames"):
        save_table(awgn_curve(), tmp_path / "t.tex", columns=["frame"])
    with pytest.warns(RuntimeWarning, match="码.*lualatex"):
        save_table(awgn_curve("码"), tmp_path / "t.tex")


def test_a_label_brings_no_command_of_its_own(tmp_path):
    save_waterfall(awgn_curve(AWKWARD[1]), tmp_path / "a.tex", show="fer", title=AWKWARD[0])
    source = (tmp_path / "a.tex").read_text()
    assert r"\textbackslash{}input\{x\}" in source and r"\input{" not in source
    assert r"50\% of $\$$x\_1$\$$ \& \#2" in source


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs LaTeX and poppler")
def test_awkward_labels_compile_and_print_as_they_are(tmp_path):
    table = pd.concat(awgn_curve(label, index / 5) for index, label in enumerate(AWKWARD))
    save_waterfall(table, tmp_path / "figure.tex", title=AWKWARD[2], xlabel=AWKWARD[0], bound=True)
    save_table(table, tmp_path / "points.tex")
    save_table(required_snr(table, fer=0.01), tmp_path / "required.tex")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{pgfplots,booktabs}\begin{document}"
        r"\input{figure}\par\input{points}\par\input{required}\end{document}"
    )
    (tmp_path / "tables.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{points}\par\input{required}\end{document}"
    )
    for name in ("figure", "paper", "tables"):
        subprocess.run(["pdflatex", "-halt-on-error", "-interaction=batchmode", name], cwd=tmp_path, check=True)
        assert "Missing character" not in (tmp_path / f"{name}.log").read_text(errors="replace")
        printed = subprocess.check_output(["pdftotext", f"{name}.pdf", "-"], cwd=tmp_path, text=True)
        assert all(part in printed for part in ("50% of $x", "& #2", r"\input{x}", "]}{"))
    assert r"Overfull \hbox" not in (tmp_path / "tables.log").read_text(errors="replace")
