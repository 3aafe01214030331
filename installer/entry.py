"""Where the bundled program starts."""

import multiprocessing
import os
import sys

if __name__ == "__main__":
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # as in Windows' offerdeskw.exe, which has no terminal
            setattr(sys, stream, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    # Each process that Offerdesk starts is this same program, and turns off here.
    multiprocessing.freeze_support()

    from console.cli import main

    sys.exit(main())
