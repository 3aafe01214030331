from tests.services.intake.files import COMMITMENTS


def test_resources_that_the_store_has_are_known(folder):
    assert len(folder.read({"commitments": COMMITMENTS}).warnings) == 1
    reading = folder.read({"commitments": COMMITMENTS}, known_resources=["007"])
    assert (reading.warnings, reading.tables) == ([], {"commitments"})
