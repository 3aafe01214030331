"""Where the bundled program starts."""

import multiprocessing
import sys

if __name__ == "__main__":
    # Each process that Offerdesk starts is this same program, and turns off here.
    multiprocessing.freeze_support()

    from console.cli import main

    sys.exit(main())
