"""``ldpcsim run``: simulate the curves of a sweep into one folder, here or through a launcher."""

import operator
import sys
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from omegaconf import DictConfig

from ldpcsim._base import InputError
from ldpcsim._config import plain
from ldpcsim.cli._preloading import PreloadedProcess
from ldpcsim.experiments import (
    SLOW_IMPORTS,
    BuildCache,
    Config,
    Failures,
    Job,
    afterwards,
    check_plot_ahead,
    checked_jobs,
    grouped_by_folder,
    in_folder,
    run_here,
    write_config,
    write_results,
)
from ldpcsim.report import progress_display
from ldpcsim.simulation import (
    Interrupted,
    Store,
    StoredCampaign,
    StoredCurve,
    check_by_settings,
    is_claimed,
    labelled,
    read_curves,
)

if TYPE_CHECKING:
    from ldpcsim.cli._launch import Launch


def sweep(given: list[DictConfig], launch: "Launch | None") -> None:
    configs = [plain(config) for config in given]
    has_spare_core = launch is None and any(config["workers"] != 1 for config in configs)
    with PreloadedProcess(SLOW_IMPORTS, wanted=has_spare_core) as writer:
        failures = Failures(configs, _print_failure)
        try:
            folders = list(grouped_by_folder(checked_jobs(configs, failures)))
            for jobs in folders:
                check_plot_ahead(jobs)
            for jobs in folders:
                if launch is None:
                    run_here(jobs, failures, progress_display(), partial(_write, call=writer.call))
                else:
                    _run_launched(jobs, launch, failures)
        except Interrupted as interruption:
            print("ldpcsim: stopped. The counts are stored, and the same command continues.", file=sys.stderr)
            raise SystemExit(128 + interruption.number) from None
        _exit_if_any_failed(failures, len(configs))


def _print_failure(name: str, error: BaseException) -> None:
    if not isinstance(error, InputError | ChildProcessError):
        traceback.print_exception(error)
    print(f"ldpcsim: error: {name}: {error}", file=sys.stderr)


def _exit_if_any_failed(failures: Failures, curves: int) -> None:
    failures.report()
    if errors := failures.errors:
        names = "; ".join(map(failures.name, sorted(errors)))
        print(f"ldpcsim: {len(errors)} of {curves} curves failed: {names}", file=sys.stderr)
        raise SystemExit(2 if all(isinstance(error, InputError) for error in errors.values()) else 1)


def _run_launched(jobs: list[Job], launch: "Launch", failures: Failures) -> None:
    """Give each job to the launcher. They fill one folder, from which the table and the plot are then made."""
    folder = in_folder(jobs, lambda folder: check_by_settings(folder, [job.full_settings for job in jobs]))
    Store(folder).path.mkdir(parents=True, exist_ok=True)
    write_config([job.config for job in jobs], folder)
    print(f"Launching {len(jobs)} job{'s' * (len(jobs) > 1)}; the logs go to {folder / 'logs'}.", file=sys.stderr)
    calls = [partial(_launched_job, job.config, job.position, job.variant, folder.resolve()) for job in jobs]
    with afterwards(lambda: _write(_read(folder), folder, jobs[0])):
        try:
            outcomes = launch(calls, folder / "logs")
        except KeyboardInterrupt:
            print("ldpcsim: no longer waiting. Jobs in a queue go on, and the last writes the table.", file=sys.stderr)
            raise
    for job, outcome in zip(jobs, outcomes, strict=True):
        if isinstance(outcome, BaseException):
            failures.add(job.position, outcome)


def _launched_job(config: Config, position: int, variant: Config, folder: Path) -> None:
    job = Job(config, position)
    job.variant = variant
    with progress_display() as progress, StoredCampaign([job.prepare(BuildCache())], folder, shared=True) as campaign:
        campaign.run(job.backend, job.workers, progress)
    if error := campaign.runs[0].error:
        raise error
    if not is_claimed(Store(folder).path):  # the last job writes the table, as the command may have stopped waiting
        _write(_read(folder), folder, job)


def _read(folder: Path) -> list[StoredCurve]:
    return labelled(read_curves(Store(folder)))


def _write(curves: list[StoredCurve], folder: Path, job: Job, call: Callable[..., str] = operator.call) -> None:
    if curves:
        print(call(write_results, curves, folder, job.config["plot"], job.stop))
