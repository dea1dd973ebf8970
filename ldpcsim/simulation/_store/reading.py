"""Reading the folders of earlier runs. Nothing in them is unpickled or imported."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from ldpcsim._base import InputError, warn
from ldpcsim.simulation._results.floor import make_floor_table, warn_of_estimates
from ldpcsim.simulation._results.table import Results, make_histogram, make_table
from ldpcsim.simulation._results.table_file import read_table
from ldpcsim.simulation._store.folder import Store
from ldpcsim.simulation._store.saved_curve import SavedCurve, distinct, read_curves
from ldpcsim.simulation._store.sources import Folders, Source, sources
from ldpcsim.simulation._store.stored_curve import StoredCurve, labelled, saved

if TYPE_CHECKING:
    import pandas as pd


def load(folders: Folders, *, samples: bool = False) -> "pd.DataFrame":
    """Return the table of one or more runs, finished or not.

    Parameters
    ----------
    folders : path, or a list of paths
        The `out` of each run or merge, a folder above several, a pattern such as ``"results/wifi*"``, or a
        ``results.csv`` on its own. A run may still be going.
    samples : bool
        Whether each code of an ensemble gets its own rows, in place of their average.

    Returns
    -------
    pandas.DataFrame
        One row for each point of each curve, with the columns of ``results.csv``.

    Examples
    --------
    >>> import tempfile
    >>> from ldpcsim import Stop, channels, codes, simulate
    >>> folder, stop = tempfile.mkdtemp(), Stop(frame_errors=None, max_frames=100)
    >>> _ = simulate(codes.regular(n=96), channels.AWGN(ebn0_db=[2, 3]), stop=stop, out=folder)
    >>> load(folder)[["ebn0_db", "frames"]]
       ebn0_db  frames
    0      2.0     100
    1      3.0     100
    """
    return read_results(folders, samples=samples)[0]


def stored_curves(folders: Folders) -> list[StoredCurve]:
    """Return the curves that have counts in these folders. A curve that several hold is returned once.

    Parameters
    ----------
    folders : path, or a list of paths
        The `out` of each run or merge.

    Returns
    -------
    list
        For each curve and seed, an object with its ``label``, ``seed``, ``swept`` key, ``points``, number of
        ``samples``, ``channel`` and ``decoder``, and with the methods ``code(sample=0)`` and
        ``failures(point, sample=0)``.

    Examples
    --------
    >>> import tempfile
    >>> from ldpcsim import Stop, channels, codes, simulate
    >>> folder, stop = tempfile.mkdtemp(), Stop(frame_errors=None, max_frames=100)
    >>> _ = simulate(codes.regular(n=96), channels.AWGN(ebn0_db=[2, 3]), stop=stop, out=folder)
    >>> (curve,) = stored_curves(folder)
    >>> curve.points, curve.decoder.name, curve.code().n
    ((2.0, 3.0), 'sum_product', 96)
    """
    return labelled(distinct(curve for run in stored_runs(folders) for curve in run))


def iteration_histogram(folders: Folders) -> "pd.DataFrame":
    """Return how many frames of each point ended after each number of iterations.

    Up to 255 each number has its own row. Above that, a row stands for a range less than 1% wide, and names its
    start. Frames that ldpcsim 1.0 counted are left out, since it kept no histogram.

    Parameters
    ----------
    folders : path, or a list of paths
        The `out` of each run or merge.

    Returns
    -------
    pandas.DataFrame
        The columns are ``curve``, ``swept``, the swept key, ``iterations`` and ``frames``.

    Examples
    --------
    >>> import tempfile
    >>> from ldpcsim import Stop, channels, codes, simulate
    >>> folder, stop = tempfile.mkdtemp(), Stop(frame_errors=None, max_frames=100)
    >>> _ = simulate(codes.regular(n=96), channels.AWGN(ebn0_db=[2, 3]), stop=stop, out=folder)
    >>> iteration_histogram(folder).groupby("ebn0_db")["frames"].sum().tolist()
    [100, 100]
    """
    return histogram_of(stored_curves(folders))


def floor_classes(folders: Folders) -> "pd.DataFrame":
    """Return what the estimated error rates of some runs are made of.

    Sixteen failures of each replica are classed as `replay` would class them, so a share is good to a few percent.

    Parameters
    ----------
    folders : path, or a list of paths
        The `out` of each run with ``estimator="rare_event"`` or ``"auto"``.

    Returns
    -------
    pandas.DataFrame
        A row for each class at each estimated point: ``curve``, ``swept``, the swept key, the kind of ``ending``, its
        ``a`` columns and ``b`` unsatisfied checks, its ``share`` and its part of the ``fer``, and the ``columns`` of
        an example if one was kept.

    Examples
    --------
    >>> import tempfile
    >>> from ldpcsim import Code, channels, simulate
    >>> folder, repetition = tempfile.mkdtemp(), Code([[1, 1, 0], [0, 1, 1]])
    >>> _ = simulate(repetition, channels.AWGN(ebn0_db=12), estimator="rare_event", out=folder)
    >>> floor_classes(folder)[["ending", "a", "share"]]
               ending  a  share
    0  wrong codeword  3    1.0
    """
    return floor_table_of(stored_curves(folders))


def histogram_of(curves: list[StoredCurve]) -> "pd.DataFrame":
    return make_histogram(_results(curves))


def floor_table_of(curves: list[StoredCurve]) -> "pd.DataFrame":
    return make_floor_table(_results(curves))


def table_of(curves: list[StoredCurve], *, samples: bool = False) -> "pd.DataFrame":
    return make_table(_results(curves), samples=samples)


def read_results(folders: Folders, *, samples: bool = False) -> tuple["pd.DataFrame", list[StoredCurve]]:
    """Return the table of some runs and lone tables, and those of its curves that have counts."""
    import pandas as pd

    found = sources(folders)
    tables = _lone_tables(found)
    paths, lone = list(tables), list(tables.values())
    if samples and paths:
        raise InputError(f"from={paths[0]} has no counts beside it, so its samples are not known. Give a run's folder.")
    runs = _runs([source for source in found if not source.is_table], needed=not paths)
    curves = labelled(distinct(curve for run in runs for curve in run))
    table = table_of(curves, samples=samples)
    if not paths:
        return table, curves
    uses = Counter(label for part in (table, *lone) for label in part["curve"].unique())
    for path, part in zip(paths, lone, strict=True):  # a table's labels were chosen without knowing the others
        part["curve"] = [
            f"{label} ({_short_name(path, paths)})" if uses[label] > 1 else label for label in part["curve"]
        ]
    joined = pd.concat([table, *lone] if curves else lone, ignore_index=True)
    places = _places(found, curves, tables)
    return joined.sort_values("curve", key=lambda names: names.map(places), kind="stable", ignore_index=True), curves


def stored_runs(folders: Folders) -> list[list[SavedCurve]]:
    """Return the curves of each run, for work that needs counts and cannot do with a table."""
    found = sources(folders)
    runs = [source for source in found if not source.is_table]
    for source in (source for source in found if source.is_table):
        if source.is_named or not runs:
            raise InputError(
                f"from={source.path} is a table with no counts beside it, so it can only be plotted, listed or loaded. "
                "Give the out folder of a run."
            )
        warn(f"{source.path} has no counts beside it, and is left out.")
    return _runs(runs, needed=True)


def warn_of_doubtful_estimates(curves: list[StoredCurve]) -> None:
    for label, results in zip(dict.fromkeys(curve.label for curve in curves), _results(curves), strict=True):
        warn_of_estimates(label, results)


def _lone_tables(found: list[Source]) -> dict[Path, "pd.DataFrame"]:
    """A search may find another program's results.csv, which is left out unless nothing else remains."""
    tables, refused = {}, []
    for source in (source for source in found if source.is_table):
        try:
            tables[source.path] = read_table(source.path)
        except InputError as error:
            refused.append(error)
            if source.is_named or len(refused) == len(found):
                raise
    for refusal in refused:
        warn(f"{refusal} It is left out.")
    return tables


def _places(found: list[Source], curves: list[StoredCurve], tables: dict[Path, "pd.DataFrame"]) -> dict[str, int]:
    """Return where each curve's source stands among those given, since `plot.labels` goes by that order."""
    places: dict[str, int] = {}
    for place, source in enumerate(found):
        if source.path in tables:
            labels = list(tables[source.path]["curve"])
        else:
            labels = [curve.label for curve in curves if saved(curve).store.path == Store(source.path).path]
        places = dict.fromkeys(labels, place) | places
    return places


def _runs(found: list[Source], *, needed: bool) -> list[list[SavedCurve]]:
    """A search may find a run that has only just begun, which is no mistake."""
    runs = [read_curves(Store(source.path)) for source in found]
    for source, curves in zip(found, runs, strict=True):
        if not curves and (source.is_named or (needed and not any(runs))):
            raise InputError(f"from={source.path} holds no counts. Give the out folder of a run.")
    return [curves for curves in runs if curves]


def _short_name(path: Path, paths: list[Path]) -> str:
    """Return the first name that no other table has: that of the file, that of its folder, or the whole path."""
    for name_of in (lambda table: table.name, lambda table: table.resolve().parent.name):
        if name_of(path) != "results.csv" and sum(name_of(other) == name_of(path) for other in paths) == 1:
            return str(name_of(path))
    return str(path)


def _results(curves: list[StoredCurve]) -> list[Results]:
    """Gather the ledgers of each line of the table. The seeds of a merged experiment share one."""
    by_label: dict[str, Results] = {}
    for curve in curves:
        line = by_label.setdefault(curve.label, Results(saved(curve).description, []))
        line.ledgers.extend(saved(curve).ledgers.values())
    return list(by_label.values())
