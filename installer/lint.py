"""`python3 -m installer.lint`: ruff, strict mypy and import-linter, at their pinned versions."""

import subprocess

from installer.environment import launcher_environment, own_variables
from installer.steps import ROOT, run_to_exit, say

_CHECKS = (("ruff", "check", "."), ("ruff", "format", "--check", "."), ("mypy",), ("lint-imports",))


def lint() -> int:
    environment = launcher_environment()
    with environment.locked():
        environment.prepare("test", "lint")
    failed = []
    for program, *arguments in _CHECKS:
        name = " ".join([program, *arguments])
        say(f"== {name}")
        if subprocess.call([environment.program(program), *arguments], cwd=ROOT, env=own_variables()):
            failed.append(name)
    if failed:
        say(f"Failed: {'; '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    run_to_exit(lint)
