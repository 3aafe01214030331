"""The log file."""

import logging
import sys

import pytest

from services import logs


@pytest.mark.parametrize(
    "text",
    [
        "postgresql://desk:s3cret@db/offers",
        "could not open 'postgresql+psycopg://desk:a@s3cret@db:5432/offers'",
        "postgresql://desk:s3cret/with:marks #1@db/offers",
        "postgresql://desk@site:s3cret@db/offers",
        "postgresql://db/offers?user=desk&password=s3cret&sslmode=require",
        "host=db password='two s3cret words' dbname=offers",
        "{'user': 'desk', 'password': 's3cret'}",
        "PGPASSWORD=s3cret",
    ],
)
def test_no_password_reaches_the_log_or_the_message(text):
    try:
        raise RuntimeError(text) from ValueError(text)
    except RuntimeError as error:
        message = logs.log_failure(error)
    logging.getLogger("sqlalchemy.pool").warning("Lost %s", text)
    log = logs.log_path().read_text()
    assert "s3cret" not in message + log
    assert "Traceback" in log
    assert "Lost" in log


def test_the_message_is_one_line_that_names_the_log():
    message = logs.log_failure(ValueError("first\nsecond"))
    assert message == f"Unexpected ValueError: first. The details are in {logs.log_path()}"


def test_it_rotates_and_every_file_is_private(home):
    logs.start_logging()
    logs.start_logging()
    for _ in range(20):
        logging.getLogger("services.any").info("x" * 900_000)
    files = list(home.iterdir())
    assert len(files) == 6
    assert all(path.stat().st_size < 2_000_000 for path in files)
    assert sys.platform == "win32" or {path.stat().st_mode & 0o777 for path in files} == {0o600}


def test_a_log_that_cannot_be_written_is_not_promised(home, monkeypatch, capsys):
    logs.log_path().mkdir()
    assert "could not be written" in logs.log_failure(ValueError("x"))
    (home / "file").touch()
    monkeypatch.setenv("OFFERDESK_HOME", str(home / "file" / "under"))
    logs.start_logging()
    assert "nothing was logged" in logs.log_failure(ValueError("x"))
    assert capsys.readouterr().err == ""
