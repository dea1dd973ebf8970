"""Experiments from Python give what the command line gives."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from omegaconf import OmegaConf

import ldpcsim
from ldpcsim import InputError, experiments

EXPERIMENT = """
code.n: 96
channel: bec
channel.p: [0.4, 0.35]
decoder: peeling
workers: 1
stop.max_frames: 300
curves:
  - code=regular
  - code=gallager code.dv=4 code.dc=8 label=heavy
"""
COUNTS = ["p", "frames", "frame_errors", "bit_errors"]

APPLICATION = """
import hydra
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.singleton import Singleton
from omegaconf import OmegaConf
from ldpcsim import experiments

ConfigStore.instance().store("run", {"code": {"n": 48}})  # named like ldpcsim's own configs
ConfigStore.instance().store("regular", {"foreign": 1}, group="code")

def state():
    contents = {kind: repr(vars(one)) for kind, one in Singleton._instances.items()}
    return contents, GlobalHydra.instance().hydra, OmegaConf.create({"x": "${now:}"}).x

@hydra.main(config_name="run", version_base="1.2")
def main(config):
    OmegaConf.register_new_resolver("now", lambda *_: "mine", replace=True)
    before = state()
    print([curve.code.n for curve in experiments.curves("my small, first.yaml", config)])
    assert state() == before and HydraConfig.get().job.name == "app"
    print(hydra.compose("run").code.n)

main()
"""


@pytest.fixture
def file(cli, monkeypatch):
    """An experiment file in the current folder. Nothing is drawn, as that takes most of a small run's time."""
    monkeypatch.setattr("ldpcsim.experiments._outputs.write_waterfall", lambda *_: None)
    path = Path("my small, first.yaml")
    path.write_text(EXPERIMENT)
    return path


def files(folder):
    return sorted(path.relative_to(folder) for path in Path(folder).rglob("*"))


def test_python_and_the_command_fill_the_same_store(cli, file):
    cli("run seed=3 out=command", f"experiment={file}")
    table = experiments.run(file, {"seed": 3}, out="python")
    expected = ldpcsim.load("command")
    assert expected["frame_errors"].all()
    pd.testing.assert_frame_equal(table[["curve", *COUNTS]], expected[["curve", *COUNTS]])
    assert files("python") == files("command")
    assert Path("python/config.yaml").read_text() == Path("command/config.yaml").read_text()
    longer = experiments.run("command/config.yaml", "channel.p=0.3", out="command")
    assert len(longer) == len(expected) + 2


def test_the_curves_give_the_counts_of_the_run_and_without_out_nothing_is_kept(file):
    table = ldpcsim.simulate_curves(experiments.curves(file), workers=1)
    pd.testing.assert_frame_equal(table[COUNTS], experiments.run(file)[COUNTS])
    assert files(".") == [file]


@pytest.mark.parametrize(
    "overrides",
    [
        "code.n=48 channel.p=[0.1,0.2]",
        {"code.n": np.int64(48), "channel.p": np.array([0.1, 0.2])},
        {"code": {"n": 48}, "channel.p": (0.1, 0.2)},
        OmegaConf.create({"code": {"n": 48}, "channel": {"p": [0.1, 0.2]}}),
    ],
    ids=["line", "numpy", "nested", "omegaconf"],
)
def test_overrides_come_as_a_line_or_a_mapping(file, overrides):
    found = [(curve.code.n, sorted(curve.channel.points)) for curve in experiments.curves(file, overrides)]
    assert found == [(48, [0.1, 0.2])] * 2


def test_a_wrong_plot_key_is_refused_before_anything_is_simulated(file):
    with pytest.raises(InputError, match=r"plot\.at=0\.9 is no noise level"):
        experiments.run(file, "plot.at=0.9", out="run")
    assert files(".") == [file]


def test_a_failing_curve_warns_and_the_others_go_on(file):
    with pytest.warns(RuntimeWarning, match="heavy failed"):
        table = experiments.run(file, "code.n=90")  # no multiple of 8
    assert set(table["code"]) == {"regular"}


@pytest.mark.parametrize(
    ("experiment", "overrides", "message"),
    [
        ("wfii", None, "Did you mean wifi"),
        ("missing.yaml", None, "no such file"),
        (None, None, "neither a name nor a file"),
        ("wifi", ["seed=1"], "cannot be read"),
        ("wifi", {"stop.max_frame": 1}, "Did you mean stop.max_frames"),
        ("wifi", {"stop.max_frames": -1}, "stop.max_frames=-1"),
    ],
)
def test_mistakes_are_named(experiment, overrides, message):
    with pytest.raises(InputError, match=message):
        experiments.run(experiment, overrides)


def test_a_hydra_application_is_left_as_it_was(file):
    Path("app.py").write_text(APPLICATION)
    done = subprocess.run([sys.executable, "app.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[48, 48]\n48\n", "")


def test_stored_curves_have_their_ensembles_thresholds(file):
    table = experiments.run(file, out="run")
    found = experiments.thresholds("run")
    assert list(found) == list(table["curve"].unique())
    assert list(found.values()) == pytest.approx([0.4294, 0.3834], abs=1e-4)  # Richardson and Urbanke: (3,6), (4,8)
