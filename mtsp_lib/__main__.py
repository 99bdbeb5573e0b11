"""`python -m mtsp_lib`, for where the `mtsp` command is not on the PATH."""

import sys

from mtsp_lib.cli import main

if __name__ == "__main__":
    sys.exit(main())
