import pytest

from tests.services.intake.files import CLEAN, Folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


@pytest.fixture
def clean(folder):
    return folder.content(CLEAN)
