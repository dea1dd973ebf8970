"""Telling curves apart: the settings in which they differ, as columns and as legend text."""

import dataclasses
import functools
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import Any

from ldpcsim._base import Part, later_defaults
from ldpcsim._io import readable
from ldpcsim.simulation._model.description import Description

Settings = dict[str, Any]
_NAMED_BY_VALUE = (
    "estimator",
    "code",
    "channel",
    "decoder",
    "channel.modulation",
    "decoder.schedule",
    "decoder.precision",
)


def differing_keys(curves: Sequence[Settings]) -> list[str]:
    """Return the keys whose values are not the same in all curves, in a fixed order."""
    keys = dict.fromkeys(key for curve in curves for key in curve)
    groups = list(dict.fromkeys(key.partition(".")[0] for key in keys))
    differing = (key for key in keys if len({as_text(curve.get(key)) for curve in curves}) > 1)
    return sorted(differing, key=lambda key: groups.index(key.partition(".")[0]))


def labels(curves: Sequence[Description]) -> list[str]:
    """Return a different text for each curve, which names only what tells it from the others."""
    differences = [readable(text) for text in _differences(curves)]
    texts = [readable(curve.label or other) for curve, other in zip(curves, differences, strict=True)]
    for details in (differences, *zip(*map(_last_resorts, curves), strict=True)):
        variety = Counter(text for text, _ in set(zip(texts, details, strict=True)))
        texts = [f"{text} ({more})" if variety[text] > 1 else text for text, more in zip(texts, details, strict=True)]
    return texts


def _differences(curves: Sequence[Description]) -> list[str]:
    settings = [shown_settings(curve) for curve in curves]
    keys = [key for key in differing_keys(settings) if key != "channel.constellation"]  # its name stands for it
    telling = {key for key in keys if _tells_apart(key, settings)}
    texts = []
    for curve, own in zip(curves, settings, strict=True):
        named = [key for key in keys if own.get(key) is not None and (key in telling or _is_unusual(key, own))]
        named = named or [key for key in keys if key in telling and key in own and key.startswith("decoder.")]  # nulls
        if own.get("decoder.llr_gain") is not None:  # the gain sets the step in place of these bits
            named = [key for key in named if key != "decoder.fraction_bits"]
        texts.append(", ".join(_phrase(key, own[key], keys) for key in named) or curve.codes[0].name)
    return texts


def shown_settings(curve: Description) -> Settings:
    hidden = ("key", "copy", "digest")  # the swept key, the number of a repeated curve, and the hash of a data file
    settings = dict(curve.settings)
    for role, part in curve.parts.items():
        if kind := built_in_part(part["name"]):
            settings = settings | {f"{role}.{key}": part.get(key, value) for key, value in later_defaults(kind).items()}
    shown = {key: value for key, value in settings.items() if key.rpartition(".")[2] not in hidden}
    return shown | {"seed": None} if curve.merged else shown


def cell(value: Any) -> Any:
    """Return a setting as a table holds it."""
    return as_text(value) if isinstance(value, dict | list) else value


def built_in_part(name: str, kind: type[Part] = Part) -> type[Part] | None:
    """Return the class of ours with this name on the command line."""
    ours = (part for part in _subclasses(kind) if part.__module__.startswith("ldpcsim."))
    return next((part for part in ours if part.name == name), None)


def _subclasses(kind: type[Part]) -> Iterator[type[Part]]:
    for child in kind.__subclasses__():
        yield child
        yield from _subclasses(child)


def _last_resorts(curve: Description) -> tuple[str, ...]:
    """Return what to add, in turn, to the names of curves that their settings do not tell apart."""
    code = curve.codes[0]
    return f"n={code.n}", f"H {code.fingerprint[:6]}", "merged" if curve.merged else f"seed={curve.seed}", curve.id[:6]


def _tells_apart(key: str, curves: Sequence[Settings]) -> bool:
    """Whether a key belongs in the legend: it must differ among the curves that could have it.

    `decoder.scale` does not tell min-sum from sum-product, which has none; their names do that. Nor does a key tell
    curves apart that is at its default in each of them, even if those defaults differ.
    """
    group = key.partition(".")[0]
    if all(_is_default(key, curve) for curve in curves):
        return False
    choices = {as_text(curve.get(group)) for curve in curves if key in curve}
    return len({as_text(curve.get(key)) for curve in curves if as_text(curve.get(group)) in choices}) > 1


def _is_default(key: str, settings: Settings) -> bool:
    group, _, name = key.partition(".")
    return settings.get(key) in (None, defaults_of(as_text(settings.get(group))).get(name))


def _is_unusual(key: str, settings: Settings) -> bool:
    """Whether a key that other curves lack is worth naming: scaled min-sum is not the min-sum of textbooks."""
    group, _, name = key.partition(".")
    if key == "link":
        return True
    if group == "code":
        return name in ("samples", "preset", "path")
    return settings[key] != defaults_of(as_text(settings.get(group))).get(name, settings[key])


@functools.cache
def defaults_of(name: str) -> Settings:
    """Return the defaults of a built-in part, except those that are None."""
    part = built_in_part(name)
    return (
        {} if part is None else {key.name: key.default for key in dataclasses.fields(part) if key.default is not None}
    )


def _phrase(key: str, value: Any, keys: list[str]) -> str:
    if key in (*_NAMED_BY_VALUE, "code.preset"):
        return as_text(value)
    if key == "code.path":
        return PurePath(as_text(value)).name
    short = key.rpartition(".")[2]
    is_clear = short != "seed" and sum(other.rpartition(".")[2] == short for other in keys) == 1
    return f"{short if is_clear else key}={as_text(value)}"


def as_text(value: Any) -> str:
    """
    >>> as_text({"2": 0.3, "3": 0.7}), as_text(1.0), as_text([1, 2])
    ('{2:0.3,3:0.7}', '1', '[1,2]')
    """
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{as_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(as_text, value)) + "]"
    if isinstance(value, float):
        return f"{value:.12g}"
    return value if isinstance(value, str) else json.dumps(value)
