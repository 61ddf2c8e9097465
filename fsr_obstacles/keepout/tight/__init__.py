"""Method `tight`: a keep-out set near the exact size. docs/soundness.md has the argument."""

from fsr_obstacles.keepout.tight.method import tight

__all__ = ["tight"]
