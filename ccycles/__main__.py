"""`python -m ccycles`. Written by hand; the work is in `ccycles.cli`."""

import sys

from ccycles.cli import main

if __name__ == "__main__":
    sys.exit(main())
