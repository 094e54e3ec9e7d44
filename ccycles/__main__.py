"""`python -m ccycles`. Written by hand; the work is in `ccycles.cli`."""

import os
import sys

from ccycles.cli import main

if __name__ == "__main__":
    os.environ["MPLBACKEND"] = "Agg"  # the figure goes to a file, with or without a screen
    sys.exit(main())
