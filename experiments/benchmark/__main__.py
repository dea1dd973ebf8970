"""The speed benchmark. Run it on an otherwise idle machine, from the top of the checkout:

    make benchmark AFF3CT=/path/to/aff3ct PEER_PYTHON=/path/to/python

It times the peers that it finds: that AFF3CT binary, and `sionna-no-rt`, `py3gpp` and `ldpc` in that Python.
"""

import argparse
import contextlib
import json
import platform
import re
import sys
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from experiments.benchmark.demapping import DEMAPPING_TARGETS
from experiments.benchmark.floors import floors
from experiments.benchmark.frames import deep_shares, other_decoders
from experiments.benchmark.latency import latency
from experiments.benchmark.limits import clock_hertz, limits
from experiments.benchmark.links import agreement, beside_bare_codes, beside_sionna, has_peers
from experiments.benchmark.ordered import compare_ordered, deep_points
from experiments.benchmark.peers import compare, find_peers
from experiments.benchmark.rules import RULE_TARGETS
from experiments.benchmark.targets import TARGETS
from experiments.benchmark.tasks import tasks
from experiments.benchmark.timing import Finding
from ldpcsim import __version__
from ldpcsim.report._figures.style import COLOURS, print_style, save_figure
from ldpcsim.simd._host import host

NAMES = {"ldpcsim": "ldpcsim", "aff3ct": "AFF3CT", "sionna": "Sionna", "ldpc": "ldpc"}
PARTS = ("peers", "ordered", "targets", "rules", "demapping", "links", "latency", "limits", "frames", "tasks", "floors")


def machine(peers: dict[str, str]) -> dict[str, Any]:
    model = platform.processor()
    with contextlib.suppress(OSError, IndexError):
        model = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    ours = {"ldpcsim": __version__} | {package: version(package) for package in ("numba", "llvmlite", "numpy")}
    cpu = {"cpu": f"{model} ({host().cpu})", "gigahertz": round(clock_hertz() / 1e9, 2)}
    return cpu | {"register_bytes": host().register_bytes, "python": platform.python_version()} | ours | peers


def machine_files(parts: Iterable[str], out: Path) -> list[Path]:
    """Return where to describe this machine. `machine.json` is of the last whole run; a later part has its own file."""
    if set(parts) != set(PARTS):
        return [out / f"machine_{part}.json" for part in parts]
    return [out / "machine.json"]


def record(rows: Iterable[dict[str, Any]], path: Path) -> pd.DataFrame:
    kept = []
    for row in rows:
        print(*(f"{value:.4g}" if isinstance(value, float) else value for value in row.values()), sep="  ", flush=True)
        kept.append(row)
    table = pd.DataFrame(kept)
    table.to_csv(path, index=False, float_format="%.4g")
    return table


def judged(finding: Finding) -> dict[str, Any]:
    met = (finding.at_least or -np.inf) <= finding.measured <= (finding.at_most or np.inf)
    return finding._asdict() | {"met": met}


def chart(table: pd.DataFrame, title: str) -> Figure:
    """One line a workload, one marker a simulator."""
    panels = list(table.groupby(["code", "schedule", "ebn0_db"], sort=False))
    heights = [len(rows.drop_duplicates(["rule", "precision"])) + 0.6 for _, rows in panels]
    figure = Figure(figsize=(6.5, 0.8 + 1.1 * len(panels)), layout="constrained")
    axes = figure.subplots(len(panels), sharex=True, height_ratios=heights)
    for ax, ((code, schedule, ebn0_db), rows) in zip(axes, panels, strict=True):
        labels = rows["rule"].str.replace("_", "-") + ", " + rows["precision"]
        for (simulator, name), colour, marker in zip(NAMES.items(), COLOURS, "osD^", strict=False):
            own = rows[rows["simulator"] == simulator]
            ax.plot(own["megabits_per_second"], labels[own.index], marker, color=colour, label=name, markersize=5)
            for row, label in zip(own.itertuples(), labels[own.index], strict=True):
                if simulator != "ldpcsim":
                    offset, side = (5, "left") if simulator == "ldpc" else (-5, "right")  # it lies close to Sionna
                    place = {"xytext": (offset, 0), "textcoords": "offset points", "ha": side, "va": "center"}
                    ax.annotate(f"{row.times_slower:.3g}×", (row.megabits_per_second, label), size=7, **place)
        ax.set_title(f"{code}, {schedule}, {ebn0_db} dB", loc="left")
        ax.set(xscale="log", ylim=(labels.nunique() - 0.4, -0.6))
        ax.grid(color="0.9")
    axes[-1].set_xlabel("code bits on one core (Mbit/s); × is how much faster ldpcsim is")
    axes[-1].set_xlim(left=table["megabits_per_second"].min() / 3)
    handles = [line for line in axes[-1].lines if len(line.get_xdata())]
    figure.legend(handles=handles, loc="outside upper right", ncols=len(handles), title=title)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--aff3ct", type=Path, help="an AFF3CT 3 binary")
    parser.add_argument("--python", type=Path, default=Path(sys.executable), help="a Python with Sionna or ldpc")
    parser.add_argument("--srsran", type=Path, help="srsRAN's binary ldpc_decoder_benchmark")
    parser.add_argument("--ethernet", type=Path, help="AFF3CT's 10GBPS-ETHERNET_1723_2048.alist")
    parser.add_argument("--out", type=Path, default=Path("results/published/benchmark"))
    options = parser.parse_args()
    if options.aff3ct and not options.aff3ct.is_file():
        parser.error(f"{options.aff3ct} is no file")
    options.out.mkdir(parents=True, exist_ok=True)
    facts = machine(find_peers(options.aff3ct, options.python))
    if set(options.only) == set(PARTS):
        for outdated in options.out.glob("machine_*.json"):
            outdated.unlink()
    for path in machine_files(options.only, options.out):
        path.write_text(json.dumps(facts, indent=2) + "\n")
    if "peers" in options.only:
        table = record(compare(options.aff3ct, options.python, options.ethernet), options.out / "peers.csv")
        with print_style():
            save_figure(chart(table, facts["cpu"]), options.out / "peers.png")
    if "ordered" in options.only:
        record(compare_ordered(options.python), options.out / "ordered.csv")
        record(deep_points(), options.out / "ordered_deep.csv")
    for part, targets in (("targets", TARGETS), ("rules", RULE_TARGETS), ("demapping", DEMAPPING_TARGETS)):
        if part in options.only:
            record((judged(finding) for target in targets for finding in target()), options.out / f"{part}.csv")
    if "links" in options.only:
        record(map(judged, beside_bare_codes()), options.out / "links.csv")
        if has_peers(options.python):
            record(agreement(options.python), options.out / "links_agreement.csv")
            record(beside_sionna(options.python), options.out / "links_sionna.csv")
    if "latency" in options.only:
        record(latency(options.srsran), options.out / "latency.csv")
    if "limits" in options.only:
        record(limits(), options.out / "limits.csv")
    if "frames" in options.only:
        record(deep_shares(options.ethernet), options.out / "deep_shares.csv")
        record(other_decoders(), options.out / "other_decoders.csv")
    if "tasks" in options.only:
        record(tasks(options.ethernet), options.out / "tasks.csv")
    if "floors" in options.only:
        record(floors(options.ethernet), options.out / "floors.csv")


if __name__ == "__main__":
    main()
