"""A table and a title say all that decided the numbers."""

import pandas as pd

from ldpcsim import codes, load, save_waterfall
from ldpcsim.report import read_reference

SHORTENED = "run code=wifi code.shortened=[0-99] decoder=min_sum channel.ebn0_db=2 stop.max_frames=20 workers=1 out=run"


def test_a_single_run_names_its_settings_and_its_true_size(cli):
    printed = cli(f"{SHORTENED} decoder.scale=0.8 decoder.max_iterations=7").stdout
    table = pd.read_csv("run/results.csv", dtype={"code_hash": str})
    (row,) = table.to_dict("records")
    assert (row["curve"], row["n"], row["k"], row["n_sent"]) == ("802.11n (648,324)", 648, 224, 548)
    assert (row["decoder.scale"], row["decoder.max_iterations"], row["decoder.schedule"]) == (0.8, 7, "layered")
    assert "0-99" in row["code.shortened"]
    assert codes.wifi(n=648, rate="1/2", shortened="0-99").fingerprint.startswith(row["code_hash"])
    decoder = "min-sum, scale 0.8, layered, at most 7 iterations"
    assert f"AWGN, BPSK, sent as (548,224), {decoder}" in printed
    for source in (table, load("run")):
        title = save_waterfall(source, []).get_suptitle().replace("\n", " · ")
        assert "sent as (548,224)" in title and title.endswith(decoder)
    assert read_reference("run/results.csv")["fer"].tolist() == [row["fer"]]


def test_a_title_leaves_out_what_differs_between_curves(cli):
    cli(f"{SHORTENED} -m decoder.scale=0.8,0.9")
    table = load("run")
    assert table["curve"].tolist() == ["scale=0.8", "scale=0.9"] and table.columns.is_unique
    assert save_waterfall(table, []).get_suptitle().endswith("min-sum, layered, at most 50 iterations")
