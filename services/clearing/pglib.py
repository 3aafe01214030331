"""Reads a PGLib-UC file. A fault names the generator and the field, and its line where the text has one for it."""

import json
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

from models.errors import Fault, UnreadableError
from services.clearing.assumptions import BENCHMARK_SHORTAGE_PRICE
from services.clearing.problem import LONG_AGO, OFF, Band, Before, Mode, Problem, Renewable, Step, Unit
from services.database_files import is_database_file
from services.intake import message_in, message_in_xml, web_page_in

MAX_BYTES = 64 * 2**20
MAX_HOURS = 336
MAX_UNIT_HOURS = 1_000_000
MAX_VALUES = 5_000_000
MAX_POINTS = 100
MAX_NUMBER = 1e9
_ROUNDING = 1e-4  # Published curves are rounded: their ends and their convexity hold only this closely.
_STEP = 1e-9
_PARTS = ("time_periods", "demand", "reserves", "thermal_generators", "renewable_generators")

Place = tuple[str | int, ...]


class _UnusableError(Exception):
    """The arguments are a place and what is wrong there."""


class _Object(dict[str, Any]):
    """A JSON object that remembers a repeated key, where the parser would silently keep the last."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__()
        self.repeated: str | None = None
        for key, value in pairs:
            if key in self:
                self.repeated = key
            self[key] = value


class _Node:
    """A value of the file, and the way to it."""

    def __init__(self, value: Any, place: Place = ()) -> None:
        self.value, self.place = value, place

    def refuse(self, message: str) -> _UnusableError:
        return _UnusableError(self.place, message)

    def _expected(self, kind: str) -> _UnusableError:
        nested: dict[type, str] = {_Object: "an object", list: "a list"}
        found = nested.get(type(self.value)) or json.dumps(self.value)[:40]
        return self.refuse(f"must be {kind}, not {found}.")

    def keys(self) -> list[str]:
        if not isinstance(self.value, _Object):
            raise self._expected("an object")
        if self.value.repeated is not None:
            shown = self.value.repeated if self.value.repeated.isprintable() else ascii(self.value.repeated)
            raise _UnusableError((*self.place, shown), "is given twice.")
        return list(self.value)

    def __getitem__(self, key: str) -> "_Node":
        if not isinstance(self.value, _Object) or self.value.repeated is not None:
            self.keys()
        if key not in self.value:
            raise _UnusableError((*self.place, key), "is missing.")
        return _Node(self.value[key], (*self.place, key))

    def items(self, least: int, most: int) -> list["_Node"]:
        if not isinstance(self.value, list):
            raise self._expected("a list")
        if not least <= len(self.value) <= most:
            wanted = f"{least}, one for each time period" if least == most else f"{least} to {most}"
            raise self.refuse(f"has {len(self.value)} entries, and needs {wanted}.")
        return [_Node(value, (*self.place, at)) for at, value in enumerate(self.value)]

    def number(self, least: float = 0.0, most: float = MAX_NUMBER) -> float:
        if isinstance(self.value, bool) or not isinstance(self.value, int | float):
            raise self._expected("a number")
        if not least <= self.value <= most:
            raise self._expected(f"from {least:,.10g} to {most:,.10g}")
        return float(self.value)

    def whole(self, least: int = 0, most: int = LONG_AGO) -> int:
        if not self.number(least, most).is_integer():
            raise self._expected("a whole number")
        return int(self.value)

    def flag(self) -> bool:
        return self.value if isinstance(self.value, bool) else bool(self.whole(0, 1))

    def series(self, hours: int) -> tuple[float, ...]:
        return tuple(node.number() for node in self.items(hours, hours))


def _curve(node: _Node, low: float, high: float) -> tuple[float, tuple[Step, ...]]:
    """The cost at the minimum, and the steps above it."""
    nodes = node.items(1, MAX_POINTS)
    points = [(point["mw"].number(), point["cost"].number(-MAX_NUMBER)) for point in nodes]
    for at, limit, name in ((0, low, "power_output_minimum"), (-1, high, "power_output_maximum")):
        mw, cost = points[at]
        if abs(mw - limit) > _ROUNDING * max(high, 1):
            raise nodes[at]["mw"].refuse(f"is {mw:g}, and must equal {name}, {limit:g}.")
        points[at] = (limit, cost)
    steps: list[Step] = []
    for point, ((mw, cost), (next_mw, next_cost)) in zip(nodes[1:], pairwise(points), strict=True):
        if (next_mw, next_cost) == (mw, cost):
            continue
        if next_mw - mw < _STEP:
            raise point["mw"].refuse(f"must be above the point before, {mw:g}.")
        width, price = next_mw - mw, (next_cost - cost) / (next_mw - mw)
        if abs(price) > MAX_NUMBER:
            raise point["cost"].refuse(f"gives a price of {price:g} $/MWh, which is beyond {MAX_NUMBER:,.0f}.")
        while steps and price < steps[-1].price:
            last_width, last_price = steps.pop()
            if (last_price - price) * min(width, last_width) > _ROUNDING * max(abs(cost), 100):
                raise point["cost"].refuse(f"makes the price fall from {last_price:g} to {price:g} $/MWh.")
            price = (price * width + last_price * last_width) / (width + last_width)
            width += last_width
        steps.append(Step(width=width, price=price))
    _, cost_at_low = points[0]
    return cost_at_low, tuple(steps) or ((Step(width=high - low, price=0.0),) if high > low else ())


def _starts(node: _Node) -> tuple[tuple[int, ...], tuple[float, ...]]:
    nodes = node.items(1, MAX_POINTS)
    lags, costs = [tier["lag"].whole() for tier in nodes], [tier["cost"].number() for tier in nodes]
    for at in range(1, len(nodes)):
        if lags[at] <= lags[at - 1]:
            raise nodes[at]["lag"].refuse(f"must be above the lag before, {lags[at - 1]}.")
        if costs[at] < costs[at - 1]:
            raise nodes[at]["cost"].refuse(f"must not be below the cost of a warmer start, {costs[at - 1]:g}.")
    return (0, *lags[1:]), tuple(costs)


def _thermal(name: str, node: _Node, hours: int) -> Unit:
    low = node["power_output_minimum"].number()
    high = node["power_output_maximum"].number(low)
    lags, start_costs = _starts(node["startup"])
    cost_at_low, steps = _curve(node["piecewise_production"], low, high)
    band = Band(low=low, high=high, cost_at_low=cost_at_low, steps=steps, start_costs=start_costs)
    slack = _ROUNDING * max(high, 1)
    if node["unit_on_t0"].flag():
        mw = node["power_output_t0"].number(max(low - slack, 0), high + slack)
        before = Before(mode=0, hours=node["time_up_t0"].whole(), mw=min(max(mw, low), high))
    else:
        before = Before(mode=OFF, hours=node["time_down_t0"].whole(), mw=node["power_output_t0"].number(0, 0))
    return Unit(
        resource=name,
        schedule=None,
        modes=(Mode(None, (band,) * hours),),
        before=before,
        must_run=frozenset(range(hours) if node["must_run"].flag() else ()),
        min_up=max(node["time_up_minimum"].whole(), 1),
        min_down=max(node["time_down_minimum"].whole(), 1),
        start_lags=lags,
        ramp_up=node["ramp_up_limit"].number(),
        ramp_down=node["ramp_down_limit"].number(),
        start_limit=node["ramp_startup_limit"].number(max(low - slack, 0)),
        stop_limit=node["ramp_shutdown_limit"].number(max(low - slack, 0)),
    )


def _renewable(name: str, node: _Node, hours: int) -> Renewable:
    low = node["power_output_minimum"].series(hours)
    highs = node["power_output_maximum"].items(hours, hours)
    return Renewable(name, low, tuple(high.number(least) for least, high in zip(low, highs, strict=True)))


def _problem(root: _Node, refused: list[_UnusableError]) -> Problem:
    """Reads on past a fault in one part, so that one reading names them all."""
    hours = root["time_periods"].whole(1, MAX_HOURS)

    def parts(key: str) -> Iterator[tuple[str, _Node]]:
        names = root[key].keys()
        if len(names) * hours > MAX_UNIT_HOURS:
            raise root[key].refuse(f"has {len(names) * hours:,} generator-hours, and the limit is {MAX_UNIT_HOURS:,}.")
        if odd := next((name for name in names if not name.isprintable()), None):
            raise root[key].refuse(f"has a name with a control character in it: {odd[:60]!a}.")
        return ((name, root[key][name]) for name in names)

    def read(reader: Any, *arguments: Any) -> Any:
        try:
            return reader(*arguments)
        except _UnusableError as error:
            refused.append(error)
            return None

    load = read(lambda: root["demand"].series(hours))
    reserve = read(lambda: root["reserves"].series(hours))
    units = tuple(read(_thermal, name, node, hours) for name, node in parts("thermal_generators"))
    if not units:
        raise root["thermal_generators"].refuse("is empty, so there is nothing to commit.")
    renewables = tuple(read(_renewable, name, node, hours) for name, node in parts("renewable_generators"))
    return Problem(load, reserve, units, BENCHMARK_SHORTAGE_PRICE, BENCHMARK_SHORTAGE_PRICE, renewables=renewables)


def _fault(file: str, text: str, place: Place, message: str) -> Fault:
    at = 0
    for step, key in enumerate(place):
        # An entry of a list is found by counting the key that follows it; a missing key is put at its parent.
        skip = place[step - 1] if step and isinstance(place[step - 1], int) else 0
        if isinstance(key, str):
            spellings = "|".join(re.escape(json.dumps(key, ensure_ascii=ascii)) for ascii in (True, False))
            if step < len(place) - 1 or message != "is missing.":
                for count, found in enumerate(re.compile(rf"(?:{spellings})\s*:").finditer(text, at)):
                    if count == skip:
                        at = found.start()
                        break
    path = " > ".join(f"entry {key + 1}" if isinstance(key, int) else key for key in place) or "The file"
    return Fault(file, text.count("\n", 0, at) + 1, None, f"{path} {message}")


def _text(path: Path) -> str:
    if is_database_file(path):
        raise UnreadableError([Fault(path.name, None, None, "is a database, not a PGLib-UC file.")])
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise UnreadableError([Fault(path.name, None, None, f"cannot be opened: {error.strerror}.")]) from None
    if len(data) > MAX_BYTES:
        raise UnreadableError([Fault(path.name, None, None, f"is over the limit of {MAX_BYTES // 2**20} MB.")])
    if sum(map(data.count, (b",", b"{", b"["))) > MAX_VALUES:
        raise UnreadableError([Fault(path.name, None, None, f"is over the limit of {MAX_VALUES:,} values.")])
    if b"thermal_generators" not in data and (said := web_page_in(data) or message_in(data) or message_in_xml(data)):
        raise UnreadableError([Fault(path.name, None, None, said)])
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        # Only names can be other than ASCII, so a wrong guess changes no number.
        return data.decode("cp1252", errors="replace")


def _other_kind(value: object) -> str | None:
    """What to say of JSON that has none of a PGLib-UC file's parts."""
    names = set(value) if isinstance(value, dict) else {"items"} if isinstance(value, list) and value else set()
    if not names or not names.isdisjoint(_PARTS):
        return None
    said = f"This is not a PGLib-UC file: it has none of {', '.join(_PARTS)}."
    if {"Parameters", "Generators"} <= names:
        return f"{said} It looks like one for UnitCommitment.jl, which is not read."
    if {"elements", "system"} <= names:
        return f"{said} It looks like one for Egret, which is not read."
    if "items" in names:
        return f"{said} To clear Data Miner downloads, put the offers and the load in one folder, and name that."
    return said


def read_pglib(path: Path) -> Problem:
    text = _text(path)
    try:
        root = _Node(json.loads(text, object_pairs_hook=_Object))
    except json.JSONDecodeError as error:
        found = repr(text[error.pos : error.pos + 12]) if error.pos < len(text) else "the end of the file"
        fault = Fault(path.name, error.lineno, str(error.colno), f"is not valid JSON at {found}: {error.msg}.")
        raise UnreadableError([fault]) from None
    except (RecursionError, ValueError):
        fault = Fault(path.name, None, None, "is nested too deeply, or holds a number of thousands of digits.")
        raise UnreadableError([fault]) from None
    if said := _other_kind(root.value):
        raise UnreadableError([Fault(path.name, None, None, said)])
    refused: list[_UnusableError] = []
    try:
        problem = _problem(root, refused)
        if not refused:
            return problem
    except _UnusableError as error:
        refused.append(error)
    faults = [_fault(path.name, text, *error.args) for error in refused[:100]]
    if len(refused) > len(faults):
        faults.append(Fault(path.name, None, None, f"has {len(refused) - len(faults):,} more faults."))
    raise UnreadableError(faults)
