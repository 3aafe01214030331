"""A PostgreSQL server of a test's own, on 127.0.0.1, which the test may stop and continue."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest


def _programs():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    initdb = found[-1] if found else shutil.which("initdb")
    if sys.platform != "linux" or not initdb:
        pytest.skip("stopping a server needs Linux's signals and PostgreSQL's own programs")
    pytest.importorskip("psycopg")
    return Path(initdb).parent


class Server:
    def __init__(self, url, pid):
        self.url, self._pid = url, pid

    def _backends(self):
        pids = []
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                if int(stat.read_text().rpartition(")")[2].split()[1]) == self._pid:
                    pids.append(int(stat.parent.name))
        return pids

    @contextmanager
    def frozen(self, backends_only=False):
        """Every process of it is stopped, as when its machine hangs. The kernel still accepts connections."""
        if not backends_only:
            os.kill(self._pid, signal.SIGSTOP)
        backends = self._backends()
        try:
            _signal(backends, signal.SIGSTOP)
            yield
        finally:
            _signal([*backends, self._pid], signal.SIGCONT)


def _signal(pids, number):
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, number)


@contextmanager
def throwaway_server():
    programs, password = _programs(), secrets.token_hex(16)
    account = {"user": "postgres", "group": "postgres"} if os.geteuid() == 0 else {}  # it refuses to run as root
    with tempfile.TemporaryDirectory(prefix="offerdesk-server.", dir="/tmp") as folder, socket.socket() as free:

        def run(program, *words):
            subprocess.run(
                [programs / program, *words, "-D", "data"], cwd=folder, check=True, stdout=subprocess.DEVNULL, **account
            )

        Path(folder, "password").write_text(password)
        for path in (folder, Path(folder, "password")) if account else ():
            shutil.chown(path, **account)
        run(
            "initdb",
            "--username=postgres",
            "--pwfile=password",
            "--auth=scram-sha-256",
            "-E",
            "UTF8",
            "--locale=C",
            "--no-sync",
        )
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
        free.close()
        options = f"-c listen_addresses=127.0.0.1 -c port={port} -c unix_socket_directories= -c fsync=off"
        run("pg_ctl", "start", "--wait", "--timeout=600", "--log=log", f"--options={options}")
        try:
            pid = int(Path(folder, "data", "postmaster.pid").read_text().split()[0])
            yield Server(f"postgresql://postgres:{password}@127.0.0.1:{port}/postgres", pid)
        finally:
            run("pg_ctl", "stop", "--mode=immediate")
