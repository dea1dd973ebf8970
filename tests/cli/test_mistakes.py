"""A mistake ends with status 2 and one or two lines that name the cause and the remedy."""

import errno
import os

import pytest


def assert_refused(done, *phrases):
    assert 1 <= len(done.stderr.splitlines()) <= 2, done.stderr
    assert all(phrase in done.stderr for phrase in phrases), done.stderr


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("rnu", "Did you mean run?"),
        ("code=wifi", "ldpcsim run code=wifi"),
        ("run decoder=minsum", "Did you mean min_sum?"),
        ("run decoder=MinSum", "Did you mean min_sum?"),
        ("run -m code=regular,irregluar", "Did you mean irregular?"),
        ("run experiment=regular_irregular", "Did you mean regular_vs_irregular?"),
        ("run decodr=min_sum", "Did you mean decoder?"),
        ("run ebn0_db=1", "Did you mean channel.ebn0_db?"),
        ("run channel.ebno_db=1", "Did you mean channel.ebn0_db?"),
        ("run +stop.frame_error=1", "Did you mean stop.frame_errors?"),
        ("run channel.p=0.1", "channel=bec or bsc"),
        ("run decoder.scale=0.75", "decoder=min_sum"),
        ("run stop=100", "stop.frame_errors"),
        ("run channel.ebn0_db=1,2", "[1,2]"),
        ("run decoder=min_sum,sum_product", "Add -m for one job each."),
        ("run channel.ebn0_db=[1,2", "[1,2,3]"),
        ("run channel.ebn0_db=[]", "empty sweep"),
        ("run -m seed=range(0)", "empty sweep"),
        ("run -m seed=range(1000000000)", "more than 10000 jobs"),
        ("plot -m from=a,b", "from=[a,b]"),
        ("run code.n= 100", "key=value"),
        ("run code.n=", "empty"),
        ("run --code wifi", "without dashes"),
        ("run code=my.alist", "code=file code.path=my.alist"),
        ("run code=absent.yaml", "no such file"),
        ("run code=null", "Choose from"),
        ("run code=file", "code.path is required"),
        ("run --config-dir absent", "no such folder"),
        ("run --config-name absent", "absent"),
        ("run label=${nothing}", "nothing"),
        ("run hydra/launcher=slurm", "submitit_slurm"),
        ("run hydra.launcher.partition=a", "hydra/launcher="),
        ("run code.n=1001 code.dc=7 code.dv=3.5", "code.dv=3.5"),
        ("run plot.show=bler", "plot.show=bler"),
        ("run plot.x=p", "ebn0_db"),
        ("run plot.references=absent.csv", "absent.csv"),
        ("info channel=bsc", "no setting of `ldpcsim info`"),
        ("info code=wifi code.n=650", "648"),
        ("plot", "from is required"),
        ("plot from=absent", "absent"),
        ("plot from=absent to=figure.doc", ".png"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(cli, tmp_path, line, phrase):
    assert_refused(cli(line, "out=new", status=2), phrase)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("plot my_run", "from=my_run"),
        ("plot from=my_rum", "Did you mean my_run?"),
        ("run my_run/config.yaml", "experiment=my_run/config.yaml"),
        ("run experiment=my_run", "experiment=my_run/config.yaml"),
    ],
)
def test_a_folder_that_is_named_wrongly_gets_the_right_words(cli, tmp_path, line, phrase):
    (tmp_path / "my_run/counts").mkdir(parents=True)
    (tmp_path / "my_run/config.yaml").touch()
    assert_refused(cli(line, status=2), phrase)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("stop:\n  frame_error: 5\n", "Did you mean stop.frame_errors?"),
        ("code:\n  lenght: 5\n", "code.lenght"),
        ("decoder: minsum\n", "min_sum"),
        ("seed: 1\nseed: 2\n", "line 2"),
        ("stop:\n\tframe_errors: 5\n", "line 2"),
        ("seed=3\n", "key: value"),
        ("curves: code=wifi\n", "one line of settings a curve"),
        ("curves:\n  - code=wify\n", "Did you mean wifi?"),
        ("curves:\n  - label='a\n", "quote"),
        ("defaults: 3\n", "defaults"),
        ("seed: \xff\n", "UTF-8"),
    ],
)
def test_a_mistake_in_a_file(cli, tmp_path, text, phrase):
    (tmp_path / "mine.yaml").write_text(text, "latin-1")
    assert_refused(cli("run experiment=mine.yaml", status=2), phrase)


def test_an_out_that_means_nothing_is_pointed_out(cli):
    assert "out=a had no effect" in cli("info code.n=24 out=a").stderr


def test_a_full_disk_is_not_the_users_mistake(cli, monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", refuse)
    assert_refused(cli("export code.n=24 to=h.alist", status=1), "No space left")


def test_a_launcher_without_its_cluster(cli, monkeypatch):
    pytest.importorskip("submitit")
    monkeypatch.setenv("PATH", "")
    done = cli("run code.n=24 channel.ebn0_db=1 hydra/launcher=submitit_slurm", status=2)
    assert "The launcher failed" in done.stderr and "srun" in done.stderr
    assert "Traceback" not in done.stderr and "warning" not in done.stderr
