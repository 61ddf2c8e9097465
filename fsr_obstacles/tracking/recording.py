"""A recording of tracks, held as one array per field."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from functools import cached_property
from itertools import groupby, islice
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from fsr_obstacles.base.arrays import Bools, Floats, Ints
from fsr_obstacles.tracking.track import Track, instants as sorted_instants

_CHUNK = 4096  # rows that exist as `Track` objects at one time


class Recording(Sequence[Track]):
    """Reports in order of time, in a tenth of the memory of a list of `Track`s.

    Iterating makes each `Track` afresh, so `list(recording)` gives the saving away.

    Attributes:
        columns: An array of N rows for each field of `Track` that any report has. Text is held
            as objects. A row of numbers that is all NaN stands for None.
    """

    def __init__(self, columns: dict[str, NDArray[Any]]) -> None:
        self.columns = columns

    @classmethod
    def of(cls, tracks: Iterable[Track]) -> "Recording":
        """Pack well-formed reports as they come. `in_order` then sorts them."""
        source, chunks = iter(tracks), []
        while chunk := list(islice(source, _CHUNK)):
            values = {f.name: [getattr(track, f.name) for track in chunk] for f in fields(Track)}
            chunks.append({k: a for k, v in values.items() if (a := _packed(v)) is not None})
        if not chunks:
            return cls(
                {"id": np.empty(0, object), "stamp": np.empty(0), "position": np.empty((0, 2))}
            )
        sizes, columns = [len(chunk["id"]) for chunk in chunks], {}
        for name, first in {name: a[:1].copy() for c in chunks for name, a in c.items()}.items():
            first[:] = None
            parts = zip(chunks, sizes, strict=True)
            columns[name] = np.concatenate(
                [c.pop(name) if name in c else first.repeat(size, axis=0) for c, size in parts]
            )
        return cls(columns)

    @property
    def stamps(self) -> Floats:
        """(N,) in seconds."""
        return self.columns["stamp"]

    @property
    def positions(self) -> Floats:
        """(N, 2) in metres."""
        return self.columns["position"]

    @cached_property
    def ids(self) -> list[str]:
        """The distinct ids. Shorter ones come first, which puts 9 before 10."""
        return sorted(set(self.columns["id"]), key=lambda id: (len(id), id))

    @cached_property
    def id_index(self) -> Ints:
        """(N,) index into `ids`."""
        index = {id: number for number, id in enumerate(self.ids)}
        return np.fromiter(map(index.__getitem__, self.columns["id"]), int, len(self))

    def select(self, rows: slice | Ints | Bools) -> "Recording":
        """Only these rows, in this order."""
        return Recording({name: column[rows] for name, column in self.columns.items()})

    def in_order(self, keep: Literal["first", "last"] = "first") -> "Recording":
        """Sorted by time and then by id, with one of the rows that share both and a position."""
        keys = (*self.positions.T, self.id_index, self.stamps)
        order = np.lexsort(keys)
        differs = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
        kept = np.r_[True, differs] if keep == "first" else np.r_[differs, True]
        rows = np.sort(order[kept[: len(self)]])
        return self.select(rows[np.lexsort((self.id_index[rows], self.stamps[rows]))])

    def successive_rows(self) -> tuple[Ints, Ints]:
        """Each row that has a later one of the same id, and the next such row."""
        order = np.lexsort((self.stamps, self.id_index))
        linked = (np.diff(self.id_index[order]) == 0) & (np.diff(self.stamps[order]) > 0)
        return order[:-1][linked], order[1:][linked]

    def __len__(self) -> int:
        return len(self.stamps)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return self.select(index)
        return next(iter(self.select(np.array([index]))))

    def __iter__(self) -> Iterator[Track]:
        for start in range(0, len(self), _CHUNK):
            values = [_unpacked(column[start : start + _CHUNK]) for column in self.columns.values()]
            for row in zip(*values, strict=True):
                yield Track(**dict(zip(self.columns, row, strict=True)))


def instants(tracks: Iterable[Track]) -> Iterator[tuple[float | None, list[Track]]]:
    """The reports grouped by stamp, in order. A `Recording` is unpacked one group at a time."""
    if isinstance(tracks, Recording):
        return ((stamp, list(group)) for stamp, group in groupby(tracks, lambda t: t.stamp))
    return iter(sorted_instants(tracks))


def _packed(values: list[Any]) -> NDArray[Any] | None:
    known = np.array([value is not None for value in values])
    given = [value for value in values if value is not None]
    if not given:
        return None
    if isinstance(given[0], str | bool):
        shared = {value: value for value in values}
        return np.array([shared[value] for value in values], object)
    column = np.full((len(values), *np.shape(given[0])), np.nan)
    column[known] = given
    return column


def _unpacked(column: NDArray[Any]) -> list[Any]:
    values = column.tolist()
    if column.dtype == object:
        return values
    if column.ndim > 1:
        values = list(map(tuple, values) if column.ndim == 2 else column.copy())
    for row in np.flatnonzero(np.isnan(column).reshape(len(column), -1).all(axis=1)):
        values[row] = None
    return values
