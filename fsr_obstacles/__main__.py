"""`python -m fsr_obstacles` is the `fsr-obstacles` command."""

import sys

from fsr_obstacles.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
