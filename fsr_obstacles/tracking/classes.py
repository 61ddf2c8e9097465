"""The categories of obstacle, and which of them a tracker's class word or number names."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

UNKNOWN = -1
FAMILIES = ("pedestrian", "cyclist", "vehicle")
PEOPLE, TWO_WHEELERS, VEHICLES = range(3)


class Category(NamedTuple):
    """A kind of obstacle.

    Attributes:
        family: Which of the three model settings applies, unless the class has its own model.
        radius: Of a track that has no size, in m. If 0, the model's radius applies.
        words: The class words that name it.
    """

    name: str
    family: int
    radius: float
    words: str


# Where a class has several of these words, the earliest category wins.
BUILT_IN = (
    Category("unknown", PEOPLE, 0.0, ""),
    Category(
        "person",
        PEOPLE,
        0.0,
        "pedestrian person people human ped pers walker adult child man woman worker",
    ),
    Category(
        "cyclist",
        TWO_WHEELERS,
        0.0,
        "cyclist bicycle bicyclist bike biker motorcycle motorcyclist motorbike scooter moped "
        "cyc cycle bic bicy moto mcycle ebike escooter tricycle rider cycl mbike motorcyc",
    ),
    Category("tram", VEHICLES, 16.0, "tram"),
    Category("trailer", VEHICLES, 8.5, "trailer semitrailer"),
    Category("bus", VEHICLES, 6.5, "bus buses coach"),
    Category("forklift", VEHICLES, 0.0, "forklift"),
    Category("van", VEHICLES, 3.2, "van pickup minibus"),
    Category("truck", VEHICLES, 5.5, "truck lorry trk hgv"),
    Category("car", VEHICLES, 0.0, "vehicle car suv veh auto automobile taxi"),
    Category("structure", VEHICLES, 0.0, "structure"),
)
KNOWN_WORDS = tuple(" ".join(category.words for category in BUILT_IN).split())


class Categories:
    """The built-in categories, followed by one for each class that the user has named.

    Index 0 is for tracks of unknown class. `families` holds each category's family, and `models`
    its index among the models of the three families and then of the named classes.

    Args:
        named: From each such class to a word. Where the class is not a built-in word, it is
            otherwise like the class of that word.
    """

    def __init__(self, named: Mapping[str, str] | None = None) -> None:
        self._named = tuple(named or ())
        own = (
            BUILT_IN[_index(name, ()) or _index(like, ()) * (like in KNOWN_WORDS)]._replace(
                name=name
            )
            for name, like in (named or {}).items()
        )
        self.all = (*BUILT_IN, *own)
        self.families = np.array([category.family for category in self.all])
        self.names = [category.name for category in self.all]
        self.models = np.r_[
            self.families[: len(BUILT_IN)], len(FAMILIES) + np.arange(len(self._named))
        ]

    def index(self, kind: object) -> int:
        return 0 if kind is None else _index(str(kind), self._named)


def model_index(kind: str) -> int:
    """The family that a class word names, or UNKNOWN."""
    index = _index(kind, ())
    return BUILT_IN[index].family if index else UNKNOWN


@lru_cache(maxsize=1024)
def _index(kind: str, named: tuple[str, ...]) -> int:
    words = _words(kind)
    words |= {word.removesuffix("s") for word in words}
    for index, name in enumerate(named, len(BUILT_IN)):
        if name.lower() == kind.strip().lower():
            return index
    for index, name in enumerate(named, len(BUILT_IN)):
        if not re.search(r"\d", name) and _words(name) and _words(name) <= words:
            return index
    found = next((i for i, known in enumerate(BUILT_IN) if words & set(known.words.split())), 0)
    names = [name.lower() for name in named]
    if BUILT_IN[found].name in names:
        return len(BUILT_IN) + names.index(BUILT_IN[found].name)
    return found


def _words(kind: str) -> set[str]:
    return {word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", kind)}
