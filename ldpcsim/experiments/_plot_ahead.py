"""Refusing ``plot.*`` settings that name no curve, level or column of a run, before it simulates anything.

The figure's own checks are given an outline of the table to come. No code is built for it, so it has stand-ins for
what only a code can tell, and a setting that depends on those is left to the figure.
"""

from pathlib import Path
from typing import Any

from ldpcsim._config import listed
from ldpcsim.experiments._folders import in_folder
from ldpcsim.experiments._jobs import Job
from ldpcsim.simulation import (
    CodeFacts,
    Description,
    Store,
    as_text,
    check_by_settings,
    labels,
    part_settings,
    shown_settings,
)

Row = dict[str, Any]
_CHOOSING = ("x", "curves", "at", "labels", "panels")
_OF_THE_CODE = ("code_name", "n", "k", "rate")
_OTHER_FACTS = ("q", "k_is_exact", "n_sent", "code_hash", "samples", "estimator", "frames", "stopped_by")


def check_plot_ahead(jobs: list[Job]) -> None:
    """Check the figure of jobs that share a folder."""
    options = dict(jobs[0].config["plot"])
    if all(options[key] is None for key in _CHOOSING) and not {"required", "throughput"} & {*listed(options["show"])}:
        return
    from ldpcsim.report import check_choices  # it loads matplotlib, which most runs need not wait for

    curves, stored = _described(jobs, stand_in=0), _stored(jobs)
    ours = [(curve.settings, curve.label) for curve in curves]
    others = [curve for curve in stored if (curve.settings, curve.label) not in ours]
    names = labels(curves)
    if others or len({as_text(curve.settings) for curve in curves}) < len(curves):  # the table has more, or fewer
        options |= {"curves": None, "labels": None, "show": "both"}
        names = [str(number) for number in range(len(curves) + len(others))]
    elif names != (again := labels(_described(jobs, stand_in=len(jobs)))):  # a curve goes by the name of its code
        names = [name if name == again[number] else f"curve {number}" for number, name in enumerate(names)]
        if isinstance(options["labels"], dict) or not all(str(one).isdecimal() for one in listed(options["curves"])):
            options |= {"curves": None, "labels": None, "show": "both"}
    if stored or not all(job.channel.points for job in jobs):
        options["at"] = None
    everyone = [*zip(curves, jobs, strict=True), *((curve, jobs[0]) for curve in others)]
    varies = len({curve.settings.get("channel.modulation") for curve, _ in everyone}) > 1
    rows = [_rows(curve, job, has_modulation_column=varies) for curve, job in everyone]
    check_choices(dict(zip(names, rows, strict=True)), options)


def _stored(jobs: list[Job]) -> list[Description]:
    """Return the curves that the run's folder holds already. They will be in its figure too."""

    def curves_in(folder: Path) -> list[Description]:
        return Store(check_by_settings(folder, [job.full_settings for job in jobs], leniently=True)).begun()

    return in_folder(jobs, curves_in)


def _described(jobs: list[Job], stand_in: int) -> list[Description]:
    """Describe the jobs' curves. Numbers from `stand_in` take the place of each code's facts."""
    return [
        Description(
            codes=[CodeFacts(str(number), str(number), number, 2, number, True, 0.5, number)],
            parts={role: part_settings(part) for role, part in _parts(job).items() if part is not None},
            count=job.settings["count"],
            seed=job.settings["seed"],
            code_settings={key.partition(".")[2] or "name": value for key, value in _of(job.settings, "code").items()},
            label=job.config["label"] and str(job.config["label"]),
            variant=job.variant,
        )
        for number, job in enumerate(jobs, stand_in)
    ]


def _parts(job: Job) -> dict[str, Any]:
    return {"link": job.link, "encoder": job.encoder, "channel": job.channel, "decoder": job.decoder}


def _of(settings: Row, *groups: str) -> Row:
    return {key: value for key, value in settings.items() if key.partition(".")[0] in groups}


def _rows(curve: Description, job: Job, *, has_modulation_column: bool) -> list[Row]:
    """Return a row for each of the job's points, with the columns that do not depend on the counts."""
    settings = {key: value for key, value in shown_settings(curve).items() if value is not None}
    row = {"code": ""} | {key: as_text(value) for key, value in settings.items()}
    row |= dict.fromkeys(_OF_THE_CODE, as_text(_of(settings, "code", "link")))  # they may vary where these do
    row |= {"curve": curve.id, "modulation": row.pop("channel.modulation", ""), "swept": curve.swept}
    if has_modulation_column:
        row["channel.modulation"] = row["modulation"]
    row = dict.fromkeys(_OTHER_FACTS, "") | row
    units = [curve.swept, *job.channel.levels(0.1, 0.5)]  # any noise and rate give the same keys
    return [row | dict.fromkeys(units, point) for point in job.channel.points or [0.0]]
