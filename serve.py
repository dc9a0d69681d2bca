"""`python serve.py` is the same as the installed command `interspace`."""

import sys

from server.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
