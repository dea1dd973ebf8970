"""Settings as people type them, turned into overrides that Hydra's grammar accepts.

That grammar refuses or misreads many ordinary paths, and a shell splits lists and dictionaries before we see them.
"""

import itertools
import math
import os
import re
import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException

from ldpcsim._base import InputError, is_range, read_range
from ldpcsim._config import catalogue
from ldpcsim._config.yaml_files import ODD_SPACES, is_yaml
from ldpcsim._config.yaml_limits import MAX_DEPTH, nesting, too_deep

MOST_JOBS = 10_000
PATH_KEYS = frozenset({"path", "out", "to", "from", "references", "codes_from"})
# These are taken literally: out=007 is no number.
_TEXT_KEYS = PATH_KEYS | {"label", "labels", "title", "xlabel", "ylabel", "name", "address"}
_COLUMN_KEYS = ("punctured", "shortened", "systematic")
_SETTING = re.compile(r"(\+{0,2}|~)([A-Za-z_][\w./-]*)=(.*)", re.DOTALL)
# A shell does not split at the no-break spaces of a pasted command.
_ODD_GAP = re.compile(rf"^[{ODD_SPACES}]+|[{ODD_SPACES}]+(?=$|[+~]*[A-Za-z_][\w./-]*=)")
_DEGREE = re.compile(r"\d+:[^:,]+")
_ITEM = re.compile(r"""\s*('[^']*'|"[^"]*"|[^,]+?)\s*(?:,|$)""")


class Setting(NamedTuple):
    key: str
    value: str  # in Hydra's grammar


def read_settings(words: Iterable[str], parser: OverridesParser, *, sweeping: bool) -> list[list[Setting]]:
    """Return the settings of each job: one job, or when sweeping one for every combination of values.

    >>> jobs = read_settings(["code.n=8,16", "out=a (1)"], OverridesParser.create(), sweeping=True)
    >>> [[setting.value for setting in job] for job in jobs]
    [['8', "'a (1)'"], ['16', "'a (1)'"]]
    """
    return combinations(read_words(words), parser, sweeping=sweeping)


def read_words(words: Iterable[str]) -> dict[str, str]:
    """Return the text that was typed for each key. The last one wins."""
    apart = (part for word in words for part in _ODD_GAP.split(word) if part or not word)
    return dict(_rejoin_degrees([_split(word) for word in _rejoin_brackets(apart)]))


def combinations(typed: dict[str, str], parser: OverridesParser, *, sweeping: bool) -> list[list[Setting]]:
    """Return the settings of each job, from the text of each key."""
    axes = [[Setting(key, value) for value in _values(key, text, parser, sweeping)] for key, text in typed.items()]
    check_job_count(math.prod(map(len, axes)))
    return [list(job) for job in itertools.product(*axes)]


def check_job_count(jobs: int) -> None:
    if jobs > MOST_JOBS:
        raise InputError(f"This sweep has more than {MOST_JOBS} jobs. Sweep fewer values at a time.")


def as_words(settings: Any) -> list[str]:
    """Return a line of settings, or a mapping of keys to values, as the words of a command line."""
    if isinstance(settings, dict):
        return [f"{key}={_as_typed(value)}" for key, value in settings.items()]
    try:
        return shlex.split(str(settings))
    except ValueError:
        raise InputError(f"The curve `{settings}` has an open quote. Close it.") from None


def _as_typed(value: Any) -> str:
    value = value.tolist() if hasattr(value, "tolist") else value  # numpy's arrays and numbers
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{_as_typed(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple | range):
        return "[" + ",".join(map(_as_item, value)) + "]"
    return "null" if value is None else str(value)


def _as_item(value: Any) -> str:
    is_split = isinstance(value, str) and "," in value and value == unquote(value)  # a comma would end the item
    return (f'"{value}"' if "'" in value else f"'{value}'") if is_split else _as_typed(value)


def quote(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def unquote(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text


def escaped(value: Any) -> Any:
    r"""Escape each ``${`` in resolved settings, so that OmegaConf does not take it for a reference again.

    >>> print(escaped({"title": ["${x}"]})["title"][0])
    \${x}
    """
    if isinstance(value, dict):
        return {key: escaped(item) for key, item in value.items()}
    if isinstance(value, list):
        return [escaped(item) for item in value]
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value


def _rejoin_brackets(words: Iterable[str]) -> list[str]:
    """Undo the shell's splitting of ``[1, 2, 3]`` at its spaces."""
    joined: list[str] = []
    for word in words:
        last = joined[-1] if joined else ""
        if re.search(r"=[\[{]", last) and last[-1] not in "]}" and not _SETTING.fullmatch(word):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _split(word: str) -> tuple[str, str]:
    if re.fullmatch(r"~[\w./]+", word):  # Hydra's way to unset a key
        return word[1:], "null"
    match = _SETTING.fullmatch(word)
    if not match:
        raise InputError(
            f"{word!r} is no setting. Write key=value with no space around the =, such as {_example(word)}, "
            "and quote a value that holds spaces."
        )
    return match[2], "null" if match[1] == "~" else match[3]


def _example(word: str) -> str:
    """Return the setting that a bare word may have stood for."""
    if is_yaml(word):
        return f"experiment={shlex.quote(word)}"
    return f"from={shlex.quote(word)}" if os.path.isdir(Path(word, "counts")) else "code.n=1000"  # noqa: PTH112 (never raises)


def _rejoin_degrees(pairs: list[tuple[str, str]]) -> Iterable[tuple[str, str]]:
    """Undo the shell's expansion of ``lambda={2:0.3,3:0.7}`` into ``lambda=2:0.3 lambda=3:0.7``."""
    for key, run in itertools.groupby(pairs, key=lambda pair: pair[0]):
        texts = [text for _, text in run]
        expanded = len(texts) > 1 and all(_DEGREE.fullmatch(text) for text in texts)
        yield key, "{" + ",".join(texts) + "}" if expanded else texts[-1]


def _values(key: str, text: str, parser: OverridesParser, sweeping: bool) -> list[str]:
    if not text.strip() and key not in ("plot.title", "plot.xlabel", "plot.ylabel"):
        raise InputError(f"{key}= is empty. Put a value right after the =, or leave the setting out.")
    if max(key.count("."), nesting(text)) > MAX_DEPTH:
        raise too_deep(key[:60])
    name = key.rpartition(".")[2]
    if is_yaml(text) and _exists(text):
        return [quote(text)]
    if name in _TEXT_KEYS or key == "plot.curves":
        return _texts(name, text, sweeping)
    text = re.sub(f"[{ODD_SPACES}]", " ", text).replace("−", "-")  # as pasted from a paper
    try:
        (override,) = parser.parse_overrides([f"{key}={text}"])
    except HydraException:
        if text.lstrip()[0] in "[{":
            raise InputError(
                f"{key}={text} cannot be read. Write a list as [1,2,3] and a dictionary as {{2:0.3,3:0.7}}."
            ) from None
        return [quote(text)]  # passed on as text: the part that takes the key gives the better error
    if not override.is_sweep_override():
        return _swept_range(key, text) if sweeping else [text]
    if not sweeping:
        is_group = "/" in key or catalogue.choices_in(key)  # a job has one decoder, never a list of them
        as_list = "" if is_group else f", or for a list write [{text}]"
        raise InputError(f"{key}={text} has several values. Add -m for one job each{as_list}.")
    values = list(
        itertools.islice(override.sweep_string_iterator() if override.is_discrete_sweep() else (), MOST_JOBS + 1)
    )
    if not values:
        raise InputError(f"{key}={text} is an empty sweep. List the values, such as {key}=1,2,3.")
    return list(itertools.islice((one for value in values for one in _swept_range(key, value)), MOST_JOBS + 1))


def _swept_range(key: str, text: str) -> list[str]:
    """Return each value of ``start:step:stop``. Other text stays whole, as does the range of a key that takes one."""
    plain_text = text.replace("\\:", ":")  # Hydra escapes the colons in the values of a sweep
    if not is_range(plain_text) or _takes_a_range(key):
        return [text]
    return [f"{value:.0f}" if value.is_integer() else f"{value:.12g}" for value in read_range(key, plain_text)]


def _takes_a_range(key: str) -> bool:
    """Whether a key lists columns or may be a noise level. Ours have no default, and a user's may have any name."""
    group, _, name = key.partition(".")
    if name in _COLUMN_KEYS:
        return True
    defaults = (catalogue.keys_of(f"channel/{choice}").get(name) for choice in catalogue.choices_in("channel"))
    return group == "channel" and all(default is None for default in defaults)


def _texts(name: str, text: str, sweeping: bool) -> list[str]:
    """Read a path or a label. Commas separate several paths, unless a file has the whole text as its name."""
    if text == "null":
        return [text]
    if name in PATH_KEYS and _exists(text):
        return [quote(text)]
    if name in ("from", "to", "references", "curves", "labels") and text[:1] + text[-1:] == "[]":
        return ["[" + ",".join(_items(text[1:-1])) + "]"]
    if sweeping and name in ("path", "from"):
        return _items(text) or [quote(text)]
    if name in ("from", "references") and "," in text and all(map(_exists, text.split(","))):
        return _texts(name, f"[{text}]", sweeping)
    return [quote(unquote(text))]


def _exists(path: str) -> bool:
    return os.path.exists(os.path.expanduser(path))  # noqa: PTH110, PTH111 (these never raise)


def _items(text: str) -> list[str]:
    return [quote(unquote(item)) for item in _ITEM.findall(text)]
