"""Many convex polygons in flat arrays, each labelled with the set that it belongs to."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fsr_obstacles.base.arrays import Bools, Floats, Ints


class Pieces(NamedTuple):
    """P convex polygons with V vertices in all, sorted by the set that each belongs to.

    Attributes:
        vertices: (V, 2), one polygon after another.
        counts: (P,) how many vertices each has.
        sets: (P,) the index of its set.
    """

    vertices: Floats
    counts: Ints
    sets: Ints

    @classmethod
    def from_lists(cls, sets: Iterable[Sequence[Floats]]) -> "Pieces":
        pairs = [(index, piece) for index, pieces in enumerate(sets) for piece in pieces]
        return cls(
            np.concatenate([np.zeros((0, 2)), *(piece for _, piece in pairs)]),
            np.array([len(piece) for _, piece in pairs], int),
            np.array([index for index, _ in pairs], int),
        )

    @classmethod
    def from_block(cls, vertices: Floats, present: Bools) -> "Pieces":
        """From (S, n, 2) and (S,): at most one piece per set."""
        (sets,) = np.nonzero(present)
        kept = vertices if len(sets) == len(present) else vertices[sets]
        return cls(kept.reshape(-1, 2), np.full(len(sets), vertices.shape[1]), sets)

    @classmethod
    def join(cls, parts: Sequence[tuple["Pieces", int]]) -> "Pieces":
        """From pairs of pieces and how many sets they stand for, numbering the sets on."""
        if len(parts) <= 1:
            return parts[0][0] if parts else cls.from_lists([])
        firsts = np.cumsum([0] + [count for _, count in parts])
        return cls(
            np.concatenate([part.vertices for part, _ in parts]),
            np.concatenate([part.counts for part, _ in parts]),
            np.concatenate([part.sets + firsts[i] for i, (part, _) in enumerate(parts)]),
        )

    @classmethod
    def merge(cls, parts: Sequence["Pieces"]) -> "Pieces":
        """All the pieces of parts that number their sets alike."""
        vertices, counts, sets = (np.concatenate(field) for field in zip(*parts, strict=True))
        order = np.argsort(sets, kind="stable")
        return cls(
            vertices[runs((counts.cumsum() - counts)[order], counts[order])],
            counts[order],
            sets[order],
        )

    def among(self, first: int, end: int) -> "Pieces":
        """The sets from `first` to before `end`, numbered from 0."""
        a, b = self.sets.searchsorted([first, end])
        vertices = self.vertices[self.counts[:a].sum() : self.counts[:b].sum()]
        return Pieces(vertices, self.counts[a:b], self.sets[a:b] - first)


def runs(starts: Ints, counts: Ints) -> Ints:
    """The ranges from each of `starts`, of these lengths, end to end."""
    return np.arange(counts.sum()) + (starts - counts.cumsum() + counts).repeat(counts)
