"""Which motion model a tracker's class name calls for."""

import re
from functools import lru_cache

UNKNOWN = -1

_WORDS = (
    "pedestrian person people human",
    "cyclist bicycle bicyclist bike biker motorcycle motorcyclist motorbike scooter moped",
    "vehicle car van suv pickup truck lorry bus buses trailer forklift tram",
)
KNOWN_WORDS = tuple(" ".join(_WORDS).split())


@lru_cache(maxsize=1024)
def model_index(kind: str) -> int:
    """0 for people, 1 for two-wheelers, 2 for larger vehicles, or UNKNOWN."""
    words = {word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", kind)}
    words |= {word.removesuffix("s") for word in words}
    return next((i for i, known in enumerate(_WORDS) if words & set(known.split())), UNKNOWN)
