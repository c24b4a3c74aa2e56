"""`python -m rqoc` is the `rqoc` command."""

import sys

from rqoc.command import main

if __name__ == "__main__":
    sys.exit(main())
