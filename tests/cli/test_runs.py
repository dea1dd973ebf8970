"""Finding, naming, repeating and comparing stored runs."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from ldpcsim import InputError, Stop, channels, codes, decoders, load, simulate
from ldpcsim._config.parts import is_safe_to_build
from ldpcsim.simulation import endings, list_runs, merge, paired_gain, paired_ratio, required_snr, stored_curves
from ldpcsim.simulation._estimators.rare_event import RareEvent
from ldpcsim.simulation._results.table import write_table

CODE = codes.regular(n=96)


def run(out, limit=50, points=(1, 2, 3), frames=400, **options):
    stop, decoder = Stop(frame_errors=None, max_frames=frames), decoders.SumProduct(max_iterations=limit)
    return simulate(CODE, channels.AWGN(ebn0_db=list(points)), decoder, stop=stop, out=out, workers=1, **options)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("results")
    run(home / "limits/a", limit=4)
    run(home / "limits/b")
    run(home / "seed[1]", seed=1, label="=NA")
    write_table(load(home / "seed[1]"), home / "published/results.csv")
    (home / "notes.csv").write_text("snr,ber\n1,0.1\n")
    (home / "limits/loop").symlink_to(".")
    return home


def test_patterns_and_parents_name_the_runs_in_them(home):
    expected = load([home / "limits/a", home / "limits/b"])
    for given in ("limits", "lim*", "limits/[ab]", "limits/?/counts/.."):
        assert load(home / given).equals(expected)
    assert len(load(home / "seed[1]")) == 3
    for given in (home, home / "*"):
        assert sorted(load(given)["curve"].unique())[:2] == ["=NA", "=NA (published)"] and len(load(given)) == 12
    with pytest.warns(RuntimeWarning, match="has no counts beside it"):
        assert len(stored_curves(home)) == 3


def test_curves_keep_the_order_of_their_sources(home, tmp_path):
    given = [home / "limits/b", home / "published", home / "limits/a"]
    assert load(given)["curve"].unique().tolist() == ["max_iterations=50", "=NA", "max_iterations=4"]
    shutil.copytree(home / "limits/a", tmp_path / "limit4")
    shutil.copytree(home / "limits/b", tmp_path / "limit10")
    for found in (tmp_path, tmp_path / "limit*"):
        assert load(found)["decoder.max_iterations"].unique().tolist() == [4, 50]


def test_a_search_passes_over_another_programs_table(home, tmp_path):
    shutil.copytree(home / "published", tmp_path / "ours")
    (tmp_path / "theirs").mkdir()
    shutil.copy(home / "notes.csv", tmp_path / "theirs/results.csv")
    with pytest.warns(RuntimeWarning, match="theirs.*left out"):
        assert len(load(tmp_path)) == 3


def test_a_lone_table_is_read_as_it_was_written(home, cli):
    pd.testing.assert_frame_equal(load(home / "published"), load(home / "seed[1]"), check_dtype=False)
    cli("plot to=all.png plot.show=fer", f"from=[{home}/published/results.csv,{home}/limits]")
    assert Path("all.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("plot from={}/nothing*", "matches no run"),
        ("plot from={}/notes.csv", "plot.references"),
        ("replay from={}/published", "no counts beside it"),
        ("list from={} to=runs.txt", "End it in .csv"),
        ("list from={0} to={0}/published/results.csv", "would replace"),
        ("compare from={}/limits/a", "only one curve"),
        ("compare from={}/limits baseline=7", "0 for max_iterations=4"),
        ("compare from=[{0}/limits/a,{0}/seed*]", "seed=1, not 0"),
    ],
)
def test_mistakes(home, cli, line, message):
    assert message in cli(line.format(home), status=2).stderr


def test_the_list_says_what_each_run_holds(home, cli):
    shutil.copytree(home, "results", symlinks=True)
    next(Path("results/limits/b").glob("counts/*/2.0.jsonl")).write_text("damaged\n")
    done = cli("list to=runs.csv")
    runs = pd.read_csv("runs.csv").set_index("run")
    states = {"limits/a": "finished", "limits/b": "unreadable", "published/results.csv": "table only"}
    assert runs["state"].to_dict() == {f"results/{name}": x for name, x in (states | {"seed[1]": "finished"}).items()}
    first = runs.loc["results/limits/a"]
    assert (first["curves"], first["points"], first["frames"]) == (1, 3, 1200)
    assert first["lowest_fer"] == load(home / "limits/a")["fer"].min()
    assert "at most 4 iterations" in done.stdout and "is damaged" in done.stderr
    assert len(list_runs(home / "limits")) == 2


def test_a_copied_folder_repeats_its_run_without_the_matrix_file(cli):
    codes.export(CODE, "h.alist")
    cli("run code=file code.path=h.alist channel.ebn0_db=2 stop.max_frames=200 workers=1 out=first")
    shutil.move("first", "copy")
    Path("h.alist").unlink()
    assert "copy of its code" in cli("run experiment=copy/config.yaml out=again").stderr
    same = ["frames", "bit_errors", "mean_iterations", "code_hash", "code_name"]
    assert load("again")[same].equals(load("copy")[same])
    assert "codes_from" not in Path("again/config.yaml").read_text()
    assert "h.alist" in cli("run experiment=copy/config.yaml code.punctured=[0] out=other", status=2).stderr


def test_a_stored_recipe_that_names_a_file_is_not_built():
    for key in ("base", "shifts"):
        assert not is_safe_to_build({"_target_": "ldpcsim.codes.qc", key: "tables/mine.txt"})
        assert is_safe_to_build({"_target_": "ldpcsim.codes.qc", key: [[1, 2]]})


def test_paired_frames_are_the_same_frames(home, cli):
    (row,) = paired_ratio(home / "limits").query("ebn0_db == 3").to_dict("records")
    few, many = stored_curves(home / "limits")
    again = endings(few, point=3, decoder=many.decoder)["ending"].tolist()
    assert row["both_failed"] + row["only_baseline_failed"] == len(again)
    assert row["only_baseline_failed"] == pytest.approx(again.count("decoded"), abs=2)  # parity bits do not count
    assert row["ratio"] == pytest.approx(len(many.failures(3)) / len(again)) and row["ratio_high"] < 1
    needed = required_snr(load(home / "limits"), fer=0.1)["required"]
    assert paired_gain(home / "limits", fer=0.1)["gain"][0] == pytest.approx(needed[0] - needed[1])
    assert "Gain at FER 0.1: +" in cli(f"compare from={home}/limits fer=0.1 to=gain.csv").stdout
    assert pd.read_csv("gain.csv")["gain_low"][0] > 0


def test_pairing_ends_with_the_last_failure_that_is_kept_and_adds_over_seeds(tmp_path):
    for limit in (2, 3):
        for seed in (0, 1):
            run(tmp_path / f"{limit}-{seed}", limit, [0], frames=1500, seed=seed)
        merge(tmp_path / f"{limit}-*", tmp_path / f"sum{limit}")
    ends = [[curve.failures(0)[-1] + 1 for curve in stored_curves(tmp_path / f"?-{seed}")] for seed in (0, 1)]
    assert paired_ratio(tmp_path / "sum*")["paired_frames"].tolist() == [sum(map(min, ends))]
    assert max(map(max, ends)) < 1500


def test_other_frames_are_refused(home, tmp_path):
    run(tmp_path / "count", count="codeword", frames=20)
    run(tmp_path / "point", limit=9, points=[2.5], frames=20)
    for name, reason in (("count", "count=codeword, not information"), ("point", "no point was counted for both")):
        with pytest.raises(InputError, match=reason):
            paired_ratio([home / "limits/a", tmp_path / name])


def test_a_merge_warns_of_an_estimate_that_a_count_contradicts(tmp_path, monkeypatch):
    for seed, estimator in enumerate(("monte_carlo", "rare_event")):
        channel, out = channels.AWGN(ebn0_db=6), tmp_path / estimator
        simulate(codes.Code([[1, 1, 0], [0, 1, 1]]), channel, estimator=estimator, seed=seed, out=out, workers=1)
    estimated = RareEvent.fer
    monkeypatch.setattr(RareEvent, "fer", lambda self, counts: 10 * estimated(self, counts))
    with pytest.warns(RuntimeWarning, match="disagrees"):
        merge(tmp_path, tmp_path / "sum")


def test_a_generator_is_taken_from_beside_an_h(tmp_path):
    (path := tmp_path / "both.m").write_text("H = [1 1 0 0 0; 0 1 1 0 0; 0 0 0 1 1];\nG = [1 1 1 0 0; 0 0 0 1 1];\n")
    assert codes.file(path, format="generator").k == 2


def test_a_warning_is_printed_once(home, cli):
    Path("theirs.csv").write_text("Eb/N0,FER\n1,0.5\n2,0.1\n3,0.01\nTotal,0.61\n")
    printed = cli(f"plot from={home}/limits/a plot.show=fer plot.references=theirs.csv").stderr
    assert printed.count("theirs.csv") == 1
