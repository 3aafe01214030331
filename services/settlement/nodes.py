"""The LMP at a resource's pricing node, which it gives by id or by name."""

from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

from models.facts import Market, NodePrice
from models.hours import Instant, positions
from models.wording import first_few

_IDS_SHOWN = 6


class Node(NamedTuple):
    """What a resource's `pnode` stands for among a day's prices."""

    keys: tuple[str, ...] = ()  # to look under, in turn
    doubt: str | None = None  # why there are none


def _key(pnode: str) -> str:
    return " ".join(pnode.casefold().split())


class NodePrices:
    def __init__(self, rows: Iterable[NodePrice], hours: range) -> None:
        self._lmps: dict[tuple[Market, str, Instant], float] = {}
        self._ids: dict[str, str] = {}  # as they are spelt
        self._names: dict[str, str] = {}
        self._ids_named: defaultdict[str, set[str]] = defaultdict(set)
        versions: dict[tuple[Market, str, Instant], int] = {}
        for row in rows:
            node, name = _key(row.pnode), _key(row.pnode_name or "")
            for position in positions(hours, row.start, row.end):
                about = row.market, node, hours[position]
                # The later row stands, unless it is from an older download.
                if row.version is None or row.version >= versions.setdefault(about, row.version):
                    self._lmps[about] = row.lmp
                    if row.version is not None:
                        versions[about] = row.version
                if name:
                    self._names[name] = row.pnode_name or ""
                if node != name:  # a feed with no ids gives the name in their place
                    self._ids[node] = row.pnode
                    self._ids_named[name].add(node)
        self.node = cache(self._node)

    def _node(self, pnode: str) -> Node:
        """Where one node's name is another's id, the id wins."""
        key = _key(pnode)
        if key in self._ids:
            return Node(keys=(key,))
        ids = sorted(self._ids_named.get(key, ()))
        if len(ids) > 1:
            listed = first_few([self._ids[each] for each in ids], _IDS_SHOWN)
            return Node(doubt=f"Its pnode, {pnode}, is ambiguous: it names the nodes {listed}. Give its node's id.")
        if key in self._names:
            return Node(keys=(*ids, key))
        if not self._lmps:
            return Node()
        # An id that is one digit off is simply another node.
        near = [] if key.isdigit() else get_close_matches(key, self._names, n=1)
        hint = "".join(f" Did you mean {self._names[name]}?" for name in near)
        return Node(doubt=f"None of the day's prices is for its pnode, {pnode}.{hint}")

    def lmp(self, market: Market, pnode: str, hour: Instant) -> float | None:
        found = (self._lmps.get((market, key, hour)) for key in self.node(pnode).keys)
        return next((lmp for lmp in found if lmp is not None), None)
