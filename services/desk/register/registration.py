"""Adding, changing and retiring a resource, and setting its limits, from a stated day."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from models.audit import RegisterAction
from models.errors import BadInputError
from models.facts import Limits, Resource
from models.register import PARAMETERS, PARTICULARS, changed_by, differing, in_service, is_exception, on_day
from models.wording import first_few
from services.desk.checks import known_name, one_of, typed_text
from services.desk.register.clerk import Clerk, Draft, serving
from services.desk.register.wording import TITLES, spoken_changes, spoken_values
from services.desk.row_text import read_row
from services.desk.seat import Done
from services.rules import suppliers_of
from services.store.register_reads import RegisterRows, read_register, recorded_rows

REGISTERED = tuple(name for name in PARTICULARS if name not in ("opted_in", "retired"))
"""What the desk may say of a resource. Opting in is an election (R19), and retiring is an action of its own."""


class RegistrationActions(Clerk):
    """`effective` is the first day that changes: by default, today. A blank cell takes a value away."""

    def add_resource(
        self,
        resource: str,
        cells: Mapping[str, str],
        effective: date | None = None,
        reason: str = "",
        dry_run: bool = False,
    ) -> Done:
        day, name = effective or self._today(), typed_text(resource, "the resource's name", required=True)
        given = {column: text for column, text in _only(cells, REGISTERED).items() if text.strip()}

        def drafting() -> Draft:
            rows = read_register(self.store, day)
            row, warnings = read_row(self.store, "resources", {"resource": name, "effective": str(day), **given})
            sought = row.resource.casefold()
            if same := next((each for each in rows.resources if each.resource.casefold() == sought), None):
                raise BadInputError(f"{same.resource} is in the register already. Change it, or return it to service.")
            particulars = f": {spoken_values(row, changed_by(row))}" if given else ""
            said = f"Added {row.resource} from {day}{particulars}. {_supplier_sentence(rows, row, day)}"
            warnings += _split_owner(rows, row, day)
            return Draft(
                action="add_resource", said=said, resource=row.resource, first_day=day, row=row, warnings=warnings
            )

        return self._enter(drafting, typed_text(reason, "a reason"), dry_run)

    def change_resource(
        self,
        resource: str,
        cells: Mapping[str, str],
        effective: date | None = None,
        reason: str = "",
        dry_run: bool = False,
    ) -> Done:
        """A new owner does not keep the old one's parent."""
        day, given = effective or self._today(), _only(cells, REGISTERED)

        def drafting() -> Draft:
            rows = read_register(self.store, day)
            name = serving(rows, resource, day)
            old = on_day(rows.resources, day)[name]
            sold = "owner" in given and (given["owner"].strip() or None) != old.owner
            draft = self._change(
                "change_resource", rows.resources, name, {"parent": ""} | given if sold else given, day
            )
            assert isinstance(draft.row, Resource)
            if not {"owner", "parent"}.intersection(given):
                return draft
            return draft._replace(
                said=f"{draft.said} {_supplier_sentence(rows, draft.row, day)}",
                warnings=[*draft.warnings, *_split_owner(rows, draft.row, day)],
            )

        return self._enter(drafting, typed_text(reason, "a reason"), dry_run)

    def retire_resource(
        self, resource: str, effective: date | None = None, reason: str = "", dry_run: bool = False
    ) -> Done:
        """`effective` is its first day out of service."""
        day = effective or self._today()

        def drafting() -> Draft:
            rows = read_register(self.store, day)
            name = serving(rows, resource, day)
            said = f"Retired {name} from {day}. From that day its offers are refused, and it is in no TPS test."
            return self._change("retire_resource", rows.resources, name, {"retired": "yes"}, day)._replace(said=said)

        return self._enter(drafting, typed_text(reason, "a reason", required=not dry_run), dry_run)

    def reinstate_resource(
        self, resource: str, effective: date | None = None, reason: str = "", dry_run: bool = False
    ) -> Done:
        day = effective or self._today()

        def drafting() -> Draft:
            rows = read_register(self.store, day).resources
            name = known_name(resource, {row.resource for row in rows})
            if not on_day(rows, day).get(name, Resource(name)).retired:
                raise BadInputError(f"{name} is not retired on {day}.")
            said = f"Returned {name} to service from {day}. A capacity resource's last daily offers count again."
            return self._change("reinstate_resource", rows, name, {"retired": "no"}, day)._replace(said=said)

        return self._enter(drafting, typed_text(reason, "a reason", required=not dry_run), dry_run)

    def set_limits(
        self,
        resource: str,
        cells: Mapping[str, str],
        effective: date | None = None,
        reason: str = "",
        dry_run: bool = False,
    ) -> Done:
        """Its unit-specific limits (R5). Those that `cells` does not name stay as they are."""
        day, given = effective or self._today(), _only(cells, PARAMETERS)

        def drafting() -> Draft:
            rows = read_register(self.store, day)
            draft = self._change("limits", rows.limits, serving(rows, resource, day), given, day)
            assert isinstance(draft.row, Limits)
            new = on_day([*rows.limits, draft.row], day)[draft.resource]
            return draft._replace(warnings=[*draft.warnings, *odd_limits(new)])

        return self._enter(drafting, typed_text(reason, "a reason"), dry_run)

    def _change(self, action: RegisterAction, rows: list[Any], name: str, cells: Mapping[str, str], day: date) -> Draft:
        if not cells:
            raise BadInputError("Give a value to change.")
        table, own = "limits" if action == "limits" else "resources", [row for row in rows if row.resource == name]
        row, warnings = read_row(self.store, table, {"resource": name, "effective": str(day), **cells})
        row = row._replace(resource=name)  # as it is stored, though the reader would tidy it
        old, new = on_day(own, day).get(name, Limits(name)), on_day([*own, row], day)[name]
        if not (fields := differing(old, new)):
            raise BadInputError(
                f"That is on record already for {name} on {day}: {spoken_values(new, changed_by(row))}."
            )
        whose = f"the limits of {name}" if action == "limits" else name
        said = f"Changed {whose} from {day}: {spoken_changes(old, new, fields)}."
        for later in sorted({each.effective for each in own if each.effective and each.effective > day}):
            again = {field for each in own if each.effective == later for field in changed_by(each)}
            if titles := [TITLES[field] for field in fields if field in again]:
                warnings.append(f"Another change on record sets its {' and '.join(titles)} again from {later}.")
        return Draft(
            action=action,
            said=said,
            resource=name,
            first_day=day,
            row=row,
            warnings=warnings,
            rests_on=list(self._undone_by(row, day)),
        )

    def _undone_by(self, row: Any, day: date) -> Iterator[int]:
        """The entries but for which a change would have changed nothing, as a return to service needs a retirement."""
        recorded = recorded_rows(self.store, row.resource)
        counting: list[Any] = [each for each in recorded if not (each.voided_by or each.replaced_by)]
        counting = [each for each in counting if isinstance(each.row, type(row)) and not is_exception(each.row)]
        for entry in {each.entry.id for each in counting if each.row.effective}:
            without = [each.row for each in counting if each.entry.id != entry]
            old = on_day(without, day).get(row.resource, type(row)(row.resource))
            if not differing(old, on_day([*without, row], day)[row.resource]):
                yield entry


def _only(cells: Mapping[str, str], columns: tuple[str, ...]) -> dict[str, str]:
    return {one_of(column, columns, "a column that can be set here"): text for column, text in cells.items()}


def odd_limits(limits: Limits) -> Iterator[str]:
    if limits.turn_down_ratio is not None and limits.turn_down_ratio < 1:
        yield "The turn-down ratio is the economic maximum over the minimum, so a limit below 1 holds nothing back."
    if (limits.max_daily_starts or 0) > (limits.max_weekly_starts or float("inf")):
        yield "It must offer more starts in a day than in a week."


def _supplier_sentence(rows: RegisterRows, row: Resource, day: date) -> str:
    supplier = suppliers_of(in_service([*rows.resources, row], day))[row.resource]
    return f"In the TPS test its supplier is {supplier.removesuffix('.')}."


def _split_owner(rows: RegisterRows, row: Resource, day: date) -> list[str]:
    """A parent is its owner's (R12.5), so naming one can move the owner's other resources too, or split them."""
    fleet = in_service([*rows.resources, row], day)
    before, after, own = suppliers_of(in_service(rows.resources, day)), suppliers_of(fleet), fleet[row.resource]
    moved = [name for name in before if name != own.resource and before[name] != after[name]]
    apart = [
        name for name in after if own.owner and fleet[name].owner == own.owner and after[name] != after[own.resource]
    ]
    warnings = [f"This also gives another supplier to {first_few(moved)}."] if moved else []
    if apart:
        warnings.append(
            f"{own.owner} has another parent in the rows of {first_few(apart)}, so it counts as two suppliers."
        )
    return warnings
