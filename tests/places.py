"""Where the tests' inputs are."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"


def case(name):
    return CASES / name / "input"


def real_data(name):
    """Others' data may not be republished, so it is read from beside the checkout where it is there."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is not beside this checkout")
    return path
