"""What decided a table's numbers, in words: the settings that all its curves share, and those of each curve."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ldpcsim.simulation import as_text, counting_words, size_words

Row = Mapping[Any, Any]
_PARTS = ("code", "link", "encoder", "channel", "decoder", "estimator")


class Phrase(NamedTuple):
    part: str
    text: str


def setting_texts(rows: Sequence[Row]) -> tuple[str, dict[Any, str]]:
    """Return the settings that all curves share, and by curve the rest. A user's own points have none.

    >>> rows = [{"curve": scale, "decoder": "min_sum", "decoder.scale": scale, "seed": 0} for scale in (0.8, 1)]
    >>> setting_texts(rows)
    ('Decoder: min_sum. Seed: 0.', {0.8: 'Decoder: scale=0.8.', 1: 'Decoder: scale=1.'})
    """
    by_curve: dict[Any, dict[Phrase, None]] = {}
    for row in rows:
        if phrases := dict.fromkeys(_phrases(row)):
            by_curve.setdefault(row.get("curve"), {}).update(phrases)
    shared = [one for one in next(iter(by_curve.values()), ()) if all(one in own for own in by_curve.values())]
    rests = {curve: _sentences([one for one in own if one not in shared]) for curve, own in by_curve.items()}
    return _sentences(shared), rests


def _phrases(row: Row) -> Iterator[Phrase]:
    """Yield every setting, as a paper's reader does not know the defaults."""
    if "decoder" not in row:
        return
    row = {name: value for name, value in row.items() if value != ""}
    if "modulation" in row:
        row["channel.modulation"] = row["modulation"]
    if "code_name" in row:
        yield from (Phrase("code", text) for text in (row["code_name"], *size_words(row)))
    row |= {f"code.{size}": row[size] for size in ("n", "k") if size in row and f"code.{size}" not in row}
    for part in _PARTS:
        if part in row:
            yield Phrase(part, as_text(row[part]))
        for column, value in row.items():
            if column.startswith(f"{part}."):
                yield Phrase(part, f"{column.partition('.')[2]}={as_text(value)}")
    counted = ["errors in the message bits"] * (row.get("count") == "information")
    yield from (Phrase("counting", text) for text in (*counting_words(row), *counted))
    if "seed" in row:
        yield Phrase("seed", as_text(row["seed"]))


def _sentences(phrases: Sequence[Phrase]) -> str:
    parts = dict.fromkeys(phrase.part for phrase in phrases)
    return " ".join(f"{part.title()}: {', '.join(one.text for one in phrases if one.part == part)}." for part in parts)
