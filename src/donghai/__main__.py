"""`python -m donghai` is the `donghai` command."""

import sys

from donghai.cli import main

if __name__ == "__main__":
    sys.exit(main())
