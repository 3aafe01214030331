"""`offerdesk roles`."""

import argparse

from console.cli.actions import Actions, run
from models.roles import ROLE_TITLES
from services.desk.listings import roles_table

__all__ = ["configure", "run"]


def configure(parser: argparse.ArgumentParser) -> None:
    actions = Actions(parser)
    actions.add_listing("list", "list who holds which role", lambda desk, _: roles_table(desk.store.all_roles()))
    grant = actions.add("grant", "grant a role", lambda desk, args: desk.grant(args.login, args.role))
    revoke = actions.add("revoke", "revoke a role", lambda desk, args: desk.revoke(args.login, args.role))
    for each in (grant, revoke):
        each.add_argument("login", metavar="LOGIN", help="an OS login or, on PostgreSQL, a database login")
        each.add_argument("role", choices=list(ROLE_TITLES))
