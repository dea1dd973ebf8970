"""Listing, loading and running experiments from Python."""

import contextlib
import os
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ldpcsim._base import InputError
from ldpcsim._config import Composer, as_words, choices_in, plain
from ldpcsim._io import as_path
from ldpcsim.experiments._failures import Failures
from ldpcsim.experiments._jobs import BuildCache, Config, Job
from ldpcsim.experiments._outputs import write_results
from ldpcsim.experiments._plot_ahead import check_plot_ahead
from ldpcsim.experiments._sweep import checked_jobs, grouped_by_folder, run_here
from ldpcsim.simulation import Curve, Observer, StoredCurve, load, table_of

if TYPE_CHECKING:
    import pandas as pd

Overrides = str | Mapping[str, Any] | None


def names() -> list[str]:
    """Return the names of the built-in experiments.

    Returns
    -------
    list of str
        In alphabetical order. `curves` and `run` take each of them.

    Examples
    --------
    >>> "regular_vs_irregular" in names()
    True
    """
    return choices_in("experiment")


def curves(experiment: str | os.PathLike[str], overrides: Overrides = None) -> list[Curve]:
    """Return an experiment's curves, with their codes built, and simulate nothing.

    Inspect or change them, and pass them to `simulate_curves`. A `Curve` has no place for the settings `workers`,
    `backend`, `out` and `plot`, so only `run` uses those.

    Parameters
    ----------
    experiment : str or path
        One of `names`, or a YAML file, such as the ``config.yaml`` in the folder of a run.
    overrides : str or mapping, optional
        Settings that replace the experiment's: a line as it is typed after ``ldpcsim run -m``, such as
        ``"code.n=648 decoder.scale=0.75,1"``, or a mapping such as ``{"channel.ebn0_db": [1, 2]}``.

    Returns
    -------
    list of Curve
        In the experiment's order.

    Examples
    --------
    >>> first, *others = curves("schedules", {"code.n": 1296})
    >>> first.code.n, first.decoder.schedule, len(others)
    (1296, 'flooding', 8)
    """
    cache = BuildCache()
    return [Job(config, position).curve(cache) for position, config in enumerate(_compose(experiment, overrides))]


def run(
    experiment: str | os.PathLike[str],
    overrides: Overrides = None,
    *,
    out: str | os.PathLike[str] | None = None,
    progress: Observer | None = None,
) -> "pd.DataFrame":
    """Simulate an experiment as ``ldpcsim run experiment=...`` does, and return its table.

    The counts and the files are those of the command, and either can continue the other's folder. A curve that fails
    gives a warning, and the rest go on. It may be called inside your own Hydra application.

    Parameters
    ----------
    experiment : str or path
        One of `names`, or a YAML file, such as the ``config.yaml`` in the folder of a run.
    overrides : str or mapping, optional
        Settings that replace the experiment's: a line as it is typed after ``ldpcsim run -m``, such as
        ``"code.n=648 decoder.scale=0.75,1"``, or a mapping such as ``{"stop.max_frames": 1000, "workers": 2}``.
    out : path, optional
        The folder for the counts, the tables and the plot. A later call with the same folder continues. If neither
        this nor the settings name one, nothing is kept.
    progress : function, optional
        Is given a `simulation.Progress` a few times a second.

    Returns
    -------
    pandas.DataFrame
        The rows of ``results.csv``: one for each point of each curve that the folder holds.

    Examples
    --------
    >>> table = run("regular_vs_irregular", "code.n=200 channel.ebn0_db=2 stop.max_frames=20 workers=1")
    >>> table[["curve", "frames"]].values.tolist()
    [['regular (3,6)', 20], ['irregular, degrees up to 11', 20]]
    """
    if progress and not callable(progress):
        raise InputError("progress must be a function. For ours, write `with report.progress_display() as progress:`.")
    configs = _compose(experiment, overrides)
    if out is not None:
        configs = [config | {"out": str(as_path("out", out))} for config in configs]
    failures, folders = Failures(configs, _warn_of_failure), []
    with tempfile.TemporaryDirectory() as scratch:

        def write(found: list[StoredCurve], folder: Path, job: Job) -> None:
            if found:
                folders.append(folder)
                if folder != Path(scratch):
                    write_results(found, folder, job.config["plot"], job.stop)

        configs = [config | {"out": config["out"] or scratch} for config in configs]
        groups = list(grouped_by_folder(checked_jobs(configs, failures)))
        for jobs in groups:
            if jobs[0].config["out"] != scratch:  # or else no figure is drawn
                check_plot_ahead(jobs)
        for jobs in groups:
            run_here(jobs, failures, contextlib.nullcontext(progress), write)
        failures.report()
        if len(failures.errors) == len(configs):
            raise failures.errors[0]
        return load(folders) if folders else table_of([])


def _compose(experiment: str | os.PathLike[str], overrides: Overrides) -> list[Config]:
    if not isinstance(experiment, str | os.PathLike):
        raise InputError(f"experiment={experiment!r} is neither a name nor a file. Choose from: {', '.join(names())}.")
    with Composer("run", [f"experiment={os.fspath(experiment)}", *_words(overrides)], sweeping=True) as composer:
        configs = [plain(config) for config in composer.configs()]
    if composer.launcher != "basic":
        raise InputError(f"hydra/launcher={composer.launcher} works only in `ldpcsim run`. Use that, or backend=dask.")
    return configs


def _words(overrides: Overrides) -> list[str]:
    """Return overrides as the words of a command line. ``{"code": {"n": 96}}`` stands for ``code.n=96``."""
    if overrides is None or isinstance(overrides, str):
        return as_words(overrides or "")
    if not isinstance(overrides, Mapping):
        raise InputError(f'overrides={overrides!r} cannot be read. Give "code.n=96 seed=1" or {{"code.n": 96}}.')
    flat: dict[str, Any] = {}
    for key, value in plain(overrides).items():
        value = plain(value)
        is_section = isinstance(value, dict) and "." not in str(key)
        flat |= {f"{key}.{name}": item for name, item in value.items()} if is_section else {key: value}
    return as_words(flat)


def _warn_of_failure(name: str, error: BaseException) -> None:
    warnings.warn(f"The curve {name} failed, and is unfinished: {error!r}", RuntimeWarning, stacklevel=1)
