"""A book's results as plain data, which can be sent between processes and joined."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._inputs import Solved, Wanted


@dataclass(frozen=True)
class Output:
    """What the methods of these names give on native results."""

    text: str
    figure_columns: list[tuple[str, int, NDArray[np.float64]]]
    text_columns: dict[str, list[Any]]
    general_warnings: list[str]
    warnings_by_owner: list[tuple[str, str]]
    failed: list[tuple[str, str]]

    @classmethod
    def of(cls, results: _native.Results) -> "Output":
        """A copy of native results."""
        messages = (results.warnings(), results.owned_warnings(), results.failures())
        return cls(results.json(), results.figures(), text_columns(results), *messages)


def text_columns(results: _native.Results) -> dict[str, list[Any]]:
    """The columns of words that every book has."""
    return {
        "id": results.ids(),
        "method": results.methods(),
        "warnings": results.trade_warnings(),
        "error": results.errors(),
    }


@dataclass(frozen=True)
class Part:
    """The results of some trades, their positions in the book, and with risk what each adds to the totals."""

    output: Output
    positions: list[int]
    summands: list[Any]


def _in_order(parts: list[Part], values: list[list[Any]]) -> list[Any]:
    """The values of each part's trades, in the order of the book."""
    ordered: list[Any] = [None] * sum(len(part.positions) for part in parts)
    for part, own in zip(parts, values, strict=True):
        for position, value in zip(part.positions, own, strict=True):
            ordered[position] = value
    return ordered


def _figure_columns(parts: list[Part]) -> list[tuple[str, int, NDArray[np.float64]]]:
    """Columns stand in the order of the first trade that has each, and then in that trade's own order."""
    count = sum(len(part.positions) for part in parts)
    numbers: dict[str, NDArray[np.float64]] = {}
    ranks: dict[str, tuple[int, int]] = {}
    for part in parts:
        positions = np.array(part.positions, dtype=np.intp)
        for order, (name, first, own) in enumerate(part.output.figure_columns):
            # The value and its estimate come first, even if no trade has them.
            rank = (0 if name in ("value", "error_estimate") else part.positions[first], order)
            ranks[name] = min(rank, ranks.get(name, rank))
            if name not in numbers:
                numbers[name] = np.full(count, np.nan)
            numbers[name][positions] = own
    return [(name, ranks[name][0], numbers[name]) for name in sorted(ranks, key=ranks.__getitem__)]


def joined(job: _native.Job, parts: list[Part], wanted: Wanted, solved: Solved) -> Output:
    """The results of a whole job, from those of all its parts."""
    outputs = [part.output for part in parts]
    documents = [json.loads(output.text) for output in outputs]
    models = {name: model for document in documents for name, model in document["models"].items()}
    names = job.model_names()
    whole = documents[0]
    if wanted.risk or wanted.hedges:
        whole = json.loads(job.sum(wanted, _in_order(parts, [part.summands for part in parts]), solved).json())
    whole["models"] = {name: models[name] for name in names if name in models}
    whole["results"] = _in_order(parts, [document["results"] for document in documents])

    texts = {name: _in_order(parts, [own.text_columns[name] for own in outputs]) for name in outputs[0].text_columns}
    ranks = {owner: rank for rank, owner in enumerate(names + texts["id"])}
    warnings = sorted((pair for own in outputs for pair in own.warnings_by_owner), key=lambda pair: ranks[pair[0]])
    failed = sorted((pair for own in outputs for pair in own.failed), key=lambda pair: ranks[pair[0]])
    return Output(json.dumps(whole), _figure_columns(parts), texts, whole["warnings"], warnings, failed)
