"""A row of a table in words: what a title must say beside the names of the code, the channel and the decoder."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ldpcsim.simulation._results.labels import as_text, defaults_of

Row = Mapping[Any, Any]
_LONGEST_VALUE = 24  # characters; the table has the rest
_NAMED_ELSEWHERE = ("max_iterations", "schedule", "reads", "thresholds", "constellation")
_NAMED_BY_VALUE = ("precision", "rule")


def size_words(row: Row) -> list[str]:
    """Return the size of a code as it is sent, where shortening or puncturing has made its name misleading.

    >>> size_words({"code_name": "802.11n (648,324)", "n": 648, "k": 224, "n_sent": 548})
    ['sent as (548,224)']
    """
    if not _has(row, "n_sent") or row["n_sent"] == row.get("n"):
        return []
    size = f"({row['n_sent']:.0f},{row['k']:.0f})"
    return [] if size in str(row.get("code_name")) else [f"sent as {size}"]


def decoder_words(row: Row) -> list[str]:
    """Return the decoder's name, the settings that are not at their defaults, its schedule and its iteration limit.

    >>> decoder_words({"decoder": "min_sum", "decoder.scale": 0.8, "decoder.offset": 0, "decoder.max_iterations": 50})
    ['min-sum', 'scale 0.8', 'at most 50 iterations']
    """
    words = [str(row["decoder"]).replace("_", "-")] if _has(row, "decoder") else []
    words += unusual_words(row, "decoder")
    if _has(row, "decoder.schedule"):
        words.append(str(row["decoder.schedule"]))
    if _has(row, "decoder.max_iterations"):
        limit = row["decoder.max_iterations"]
        words.append(f"at most {as_text(limit)} iteration{'s' * (limit != 1)}")
    return words


def counting_words(row: Row) -> list[str]:
    """Say so if the rates are means over an ensemble, or if errors are not counted in the message.

    >>> counting_words({"samples": 4, "count": "codeword"})
    ['mean of 4 codes', 'errors in all code bits']
    """
    words = [f"mean of {row['samples']:.0f} codes"] if _has(row, "samples") and row["samples"] > 1 else []
    return words + ["errors in all code bits"] * (row.get("count") == "codeword")


def unusual_words(row: Row, role: str) -> Iterator[str]:
    """Yield a phrase for each setting of the channel or the decoder that is not at its default.

    >>> list(unusual_words({"decoder.rule.alpha": 0.8, "decoder.rule": "Mine"}, "decoder"))
    ['Mine', 'alpha 0.8']
    >>> list(unusual_words({"decoder.fraction_bits": 0, "decoder.llr_gain": "auto"}, "decoder"))
    ['llr gain auto']
    """
    defaults = defaults_of(str(row.get(role)))
    for column, value in sorted(row.items(), key=lambda cell: cell[0] != "decoder.rule"):
        group, _, key = str(column).partition(".")
        if group != role or key in ("", "modulation", *_NAMED_ELSEWHERE) or not _has(row, column):
            continue
        if key == "fraction_bits" and _has(row, "decoder.llr_gain"):  # the gain sets the step in its place
            continue
        if value != defaults.get(key):
            yield _phrase(key, value)


def shared_words(lists: Iterable[Iterable[str]]) -> list[str]:
    """Return the phrases that are in every list."""
    first, *others = map(list, lists)
    return [word for word in first if word not in ("", "custom") and all(word in other for other in others)]


def _phrase(key: str, value: Any) -> str:
    name, text = key.removeprefix("rule.").replace("_", " "), as_text(value)
    if isinstance(value, bool):
        return name if value else f"no {name}"
    if len(text) > _LONGEST_VALUE:
        text = f"{text[: _LONGEST_VALUE - 3]}..."
    return text if key in _NAMED_BY_VALUE else f"{name} {text}"


def _has(row: Row, column: str) -> bool:
    """Whether a cell is filled. A setting that a curve lacks is None, or NaN in a column of numbers."""
    return isinstance(value := row.get(column), str | int | float) and value == value and value != ""
