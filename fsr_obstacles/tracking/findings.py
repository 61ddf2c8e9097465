"""Findings: what the screening has noticed about a tracker, in sentences for its user."""

from collections import Counter
from collections.abc import Iterator


class Finding(str):
    """A sentence that says what looks wrong, what was done about it, and what to set.

    Attributes:
        key: The same for as long as it is about the same trouble of the same tracker.
        reports: How many reports it has applied to so far.
        serious: The sets have suffered, or may. Otherwise the trouble is fully made up for.
    """

    key: str
    reports: int
    serious: bool


# Fewer reports than this are mishaps, and not a habit of the tracker.
_LEAST = {"velocity": 1, "slow": 1, "renumbered": 2, "shared": 3}


def findings(source: str, counts: Counter[str], cause: str, period: float) -> Iterator[Finding]:
    """From the counts of reports by trouble. `source` names the tracker if there are several."""
    sentences = {
        "velocity": "velocities contradict the positions, which are used instead. "
        f"They seem to be {cause}",
        "slow": f"a track's reports come {period:.2g} s apart, so it vanishes in between: "
        "raise track_timeout",
        "renumbered": "ids swap or change, so reports are matched by position",
        "shared": "one id serves several obstacles, which are told apart by position",
    }
    for trouble, sentence in sentences.items():
        if counts[trouble] >= _LEAST[trouble]:
            finding = Finding(f"{source}: {sentence}" if source else sentence)
            finding.key, finding.reports = f"{trouble} {source}".strip(), counts[trouble]
            finding.serious = trouble in ("velocity", "slow")
            yield finding
