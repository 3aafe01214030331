"""Start Offerdesk from a checkout, on a machine that has only Python.

python3 installer/run.py              open the console
python3 installer/run.py test         run the tests (further arguments go to pytest)
python3 installer/run.py report ...   any other arguments go to offerdesk
"""

# Any Python must be able to read this file, if only to say that it is too old.
import os.path
import sys

if __name__ == "__main__":
    if tuple(sys.version_info) < (3, 11):
        sys.exit("Offerdesk needs Python 3.11 or later. This is Python " + sys.version.split()[0] + ".")
    sys.path[0] = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))  # noqa: PTH120

    from installer.launcher import launch
    from installer.steps import run_to_exit

    run_to_exit(lambda: launch(sys.argv[1:]))
