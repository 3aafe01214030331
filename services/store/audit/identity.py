"""Who is at the desk, and where."""

import os
import socket
import sys


def os_login() -> str:
    """From the operating system. `getpass.getuser` would believe an environment variable."""
    if sys.platform == "win32":
        return os.getlogin().lower()  # Windows takes a login in any letter case
    import pwd

    try:
        return pwd.getpwuid(os.geteuid()).pw_name
    except KeyError:
        return f"uid {os.geteuid()}"


def workstation_name() -> str:
    return socket.gethostname()
