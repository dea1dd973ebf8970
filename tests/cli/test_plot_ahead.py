"""A run refuses a figure that cannot be drawn before it simulates, and only such a figure."""

import sys

import pytest

from ldpcsim.cli._commands import run
from tests.cli.test_mistakes import assert_refused

QUICK = "code.n=96 channel=bec channel.p=[0.3,0.4] stop.max_frames=64 workers=1"
SWEEP = f"run -m {QUICK} decoder.max_iterations=2,9"
FADED = """
from dataclasses import dataclass
from ldpcsim.channels import CustomChannel, swept

@dataclass(frozen=True, kw_only=True)
class Faded(CustomChannel):
    depth: float = swept(noisiest=2, cleanest=0.1)

    def llrs(self, bits, noise, rng):
        return 1 - 2.0 * bits + noise * rng.normal(size=bits.size)
"""


@pytest.mark.parametrize(
    ("setting", "phrase"),
    [
        ("plot.x=decoder.max_iteration", "p, decoder.max_iterations"),
        ("plot.curves=[0,max_iterations=8]", "0 is max_iterations=2; 1 is max_iterations=9"),
        ("plot.at=0.35", "0.3, 0.4"),
        ("plot.labels=[one]", "2 different names"),
        ("plot.panels=iterations", "Choose from: decoder.max_iterations"),
        ("plot.show=required code.seed=0,1", "code.seed, decoder.max_iterations"),
        ("plot.show=throughput", "link="),
    ],
)
def test_a_wrong_choice_is_refused_with_the_right_ones(cli, tmp_path, setting, phrase):
    assert_refused(cli(f"{SWEEP} {setting}", status=2), phrase)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "line",
    [
        f"{SWEEP} plot.curves=[max_iterations=9] plot.labels=[nine] plot.at=0.4 plot.panels=decoder",
        f"{SWEEP} plot.x=decoder.max_iterations plot.labels=[a,b,c]",
        f"{SWEEP} plot.show=required",
        f"run {QUICK} plot.curves=regular* plot.x=n",
        "run channel=bec plot.at=0.35",
        "run -m link=nr link.mcs=4,10 plot.x=link.mcs plot.show=throughput",
    ],
)
def test_what_may_be_right_is_simulated(cli, monkeypatch, line):
    started = []
    monkeypatch.setattr(run, "run_here", lambda jobs, *_: started.append(jobs))
    cli(line, "workers=1")
    assert len(started) == 1


def test_the_curves_that_a_folder_holds_can_be_chosen(cli):
    cli(f"{SWEEP} out=a plot.show=fer")
    cli(f"run {QUICK} decoder.max_iterations=2 channel.p=0.3 out=a plot.curves=max_iterations=9 plot.at=0.4")


def test_the_swept_key_of_an_own_channel_is_an_axis(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "my_faded.py").write_text(FADED)
    line = "run code=uncoded code.n=8 channel=my_faded.Faded channel.depth=[0.5,1] stop.max_frames=20 workers=1 out=a"
    assert_refused(cli(line, "plot.x=channel.depth", status=2), "Choose from: depth")
    assert not (tmp_path / "a").exists()
    cli(line, "plot.x=depth", "plot.show=fer")
    cli("plot from=a to=a.tex plot.x=depth plot.show=fer")
    assert "xlabel={depth}" in (tmp_path / "a.tex").read_text()
