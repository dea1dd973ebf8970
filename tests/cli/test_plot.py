"""``ldpcsim plot`` on real stored runs."""

import re

import pytest

from ldpcsim import report

QUICK = "code.n=96 channel=bec channel.p=[0.3,0.4] stop.max_frames=64 workers=1"


@pytest.fixture
def figures(monkeypatch):
    """The figures that commands have drawn."""
    drawn, save = [], report.save_waterfall
    monkeypatch.setattr(report, "save_waterfall", lambda *given, **options: drawn.append(save(*given, **options)))
    return drawn


def test_two_runs_with_their_thresholds_and_a_reference(cli, figures, tmp_path):
    cli(f"run {QUICK} out='first run'")
    cli(f"run {QUICK} code.dv=4 code.dc=8 out=second")
    (tmp_path / "paper.csv").write_text("p;FER\n0,3;0,01\n0,4;0,5\n")
    done = cli(
        "plot 'from=[first run,second]' to=[a/b.svg,c.png] plot.show=fer plot.threshold=true",
        "plot.references=paper.csv",
    )
    assert not done.stderr
    (ax,) = figures[-1].axes
    found = [line.get_xdata()[0] for line in ax.lines if line.get_label() == "threshold"]
    assert found == pytest.approx([0.42944, 0.38345], abs=1e-4)  # Richardson and Urbanke, "Modern Coding Theory"
    assert [text.get_text() for text in figures[-1].legends[0].get_texts()][:3] == ["dv=3, dc=6", "dv=4, dc=8", "paper"]
    assert {path.name for path in tmp_path.iterdir()} == {"first run", "second", "paper.csv", "a", "c.png"}


def test_a_threshold_that_cannot_be_found_costs_only_itself(cli, tmp_path):
    done = cli("run code=uncoded code.n=8 channel=bec channel.p=0.1 plot.threshold=true out=a")
    assert re.search("warning: No threshold for uncoded", done.stderr)
    assert (tmp_path / "a/waterfall.pdf").is_file()


def test_built_in_references_go_by_name(cli, figures):
    cli("run code=uncoded code.n=8 channel.ebn0_db=1 plot.references=wifi")
    assert any("AFF3CT" in text.get_text() for text in figures[-1].legends[0].get_texts())
    assert "no column for the plot's axis" in cli(f"run {QUICK} plot.references=wifi", status=2).stderr


def test_an_escaped_reference_stays_text_when_the_run_is_repeated(cli, figures):
    cli("run code=uncoded code.n=8 channel=bec channel.p=0.1 out=a", r"plot.title=cost \${x}")
    cli("run experiment=a/config.yaml out=b")
    assert [figure.get_suptitle() for figure in figures] == [r"cost \${x}"] * 2  # matplotlib draws \$ as $
    assert r"write \${name}" in cli("run", "plot.title=${x}", status=2).stderr


def test_no_figure_replaces_another(cli):
    assert "from=[a,b]" in cli("plot -m from=a,b", status=2).stderr
    assert "Several jobs" in cli("info -m code.n=48,96 to=h.png", status=2).stderr


@pytest.mark.filterwarnings("always:label=")
def test_text_that_is_not_utf_8_is_read_as_windows_1252(cli, tmp_path):
    cli("export code.n=24 to=h.alist")
    (tmp_path / "h.alist").rename("caf\udce9.alist")
    run = "run code=file code.path=caf\udce9.alist channel.ebn0_db=1 workers=1 out=out"
    assert "read as Windows-1252: Müller" in cli(f"{run} label=M\udcfcller plot.title=\udcb5").stderr
    assert "\nMüller," in (tmp_path / "out/results.csv").read_text(encoding="utf-8")
    cli(run)
    assert "\ncafé" in (tmp_path / "out/results.csv").read_text(encoding="utf-8")
    assert (tmp_path / "out/waterfall.pdf").exists()


def test_a_sweep_against_its_setting_and_for_latex(cli, figures, tmp_path):
    cli(f"run -m {QUICK} decoder.max_iterations=2,9 plot.x=decoder.max_iterations out=a")
    assert list(figures[-1].axes[0].lines[0].get_xdata()) == [2, 9]
    cli(
        "plot from=a to=f.tex table=t.tex plot.show=histogram plot.at=0.4 plot.curves=[*=9,0]",
        "plot.labels=['a, b',007]",
    )
    assert [text.get_text() for text in figures[-1].legends[0].get_texts()] == ["a, b", "007"]
    assert "{a, b}" in (tmp_path / "f.tex").read_text()
    assert re.search(r"textbf.*iterations=2}.*\n\$0\.4\$", (tmp_path / "t.tex").read_text())
    assert "{a, b}" not in (tmp_path / "t.tex").read_text()  # the labels are those of the histograms
    cli("plot from=a to=[] table=t.tex plot.curves=1 plot.labels=007")
    assert re.search(r"textbf\{007}.*\n\$0\.3\$", (tmp_path / "t.tex").read_text())


def test_an_experiment_file_names_curves_with_commas(cli, figures, tmp_path):
    (tmp_path / "e.yaml").write_text("plot.labels: ['a, b']\nplot.xlim: [0.2, null]\nplot.show: [fer, iterations]\n")
    cli(f"run experiment=e.yaml {QUICK} out=a")
    cli("run experiment=a/config.yaml out=b")
    assert [figure.legends[0].get_texts()[0].get_text() for figure in figures] == ["a, b"] * 2
    assert [ax.get_xlim()[0] for ax in figures[-1].axes] == [0.2, 0.2]
