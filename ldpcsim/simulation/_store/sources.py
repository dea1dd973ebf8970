"""What ``from=`` names: runs and lone tables, given by their paths, by a pattern, or by a folder above them."""

import glob
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ldpcsim._base import InputError
from ldpcsim._io import as_path, path_hint
from ldpcsim.simulation._store.folder import OUTPUTS, Store

Folder = str | os.PathLike[str]
Folders = Folder | Iterable[Folder]
_TABLE = "results.csv"


class Source(NamedTuple):
    """The folder of a run, or a table that has no counts beside it."""

    path: Path
    is_table: bool
    is_named: bool  # by the user, who must hear if it cannot be used; otherwise it was found by a search


def sources(folders: Folders) -> list[Source]:
    """Return each source once, in the order given. What a search finds is in the order of its names."""
    given = list(folders) if isinstance(folders, Iterable) and not isinstance(folders, str) else [folders]
    if not given:
        raise InputError("from=[] names no folder. Give the out folder of a run.")
    found: dict[str, Source] = {}
    for source in (source for name in given for source in _sources_of(as_path("from", name))):
        found.setdefault(os.path.realpath(source.path), source)
    return list(found.values())


def _sources_of(path: Path) -> list[Source]:
    if not os.path.exists(path):  # noqa: PTH110 (never raises)
        return _matches(path)
    if path.is_file():
        if source := _of_file(path, is_named=True):
            return [source]
        raise InputError(f"from={path} is a file, but no .csv table. Give the out folder of a run, or its {_TABLE}.")
    if found := [source._replace(is_named=source.path in (path, path / _TABLE)) for source in _below(path)]:
        return found
    raise InputError(f"from={path} holds no counts, nor does a folder in it. Give the out folder of a run.")


def _matches(pattern: Path) -> list[Source]:
    if not re.search(r"[*?[]", str(pattern)):
        raise InputError(f"from={pattern} does not exist.{path_hint(pattern)}")
    found: list[Source] = []
    names = glob.glob(str(pattern), recursive=True)  # noqa: PTH207 (it may be absolute)
    for path in map(Path, sorted(names, key=_natural_order)):
        if path.is_dir():
            found += _below(path)
        elif (path.name == _TABLE or pattern.suffix.lower() == ".csv") and (table := _of_file(path, is_named=False)):
            found.append(table)
    if not found:
        raise InputError(
            f"from={pattern} matches no run and no {_TABLE}. Check the pattern; it starts from {Path.cwd()}."
        )
    return found


def _of_file(path: Path, *, is_named: bool) -> Source | None:
    """A file that a run wrote stands for the run, whose counts say more."""
    if path.name in OUTPUTS and _is_run(path.parent):
        return Source(path.parent, False, is_named)
    return Source(path, True, is_named) if path.suffix.lower() == ".csv" else None


def _below(top: Path) -> Iterator[Source]:
    """Yield the folder itself if it is a run, and otherwise the runs and tables at any depth in it."""
    visited = set()
    for name, folders, files in os.walk(top, followlinks=True):
        folder, real = Path(name), os.path.realpath(name)
        if real in visited:  # links may form a loop
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted((name for name in folders if not name.startswith(".")), key=_natural_order)
        if _is_run(folder):
            yield Source(folder, False, False)
            folders[:] = [] if folder == top else [name for name in folders if name != Store(folder).path.name]
        elif _TABLE in files:
            yield Source(folder / _TABLE, True, False)


def _natural_order(name: str) -> tuple[list[str | float], str]:
    """Return a key that sorts the numbers in a name by their value.

    >>> sorted(["n1000", "n96_0.8", "n96_0.75"], key=_natural_order)
    ['n96_0.75', 'n96_0.8', 'n1000']
    """
    pieces = re.split(r"(\d+(?:\.\d+)?)", name)  # text and numbers take turns
    return [float(piece) if index % 2 else piece for index, piece in enumerate(pieces)], name


def _is_run(folder: Path) -> bool:
    return any(Store(folder).path.glob("*/*.jsonl"))
