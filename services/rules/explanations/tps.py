"""What a TPS test made of a resource."""

from models.decisions import SupplierScore, TpsBasis
from models.hours import hour_ending, spoken_hours
from services.rules.engine.day import OperatingDay


def tps_result(day: OperatingDay, name: str, basis: TpsBasis) -> str:
    """A clause, such as "failed the real-time TPS test on WEST in HE 14 (Acme scores 0.86)"."""
    test = f"the {'day-ahead' if basis.market == 'DA' else 'real-time'} TPS test"
    if basis.for_reliability:
        return f"was committed for reliability, which counts as failing {test}"
    supplied = {
        hour: failed for hour, failed in day.supplied_results(name, basis.market).items() if hour in basis.hours
    }
    verdict = day.deciding_verdict(name, basis)
    score = verdict.score if verdict else None
    if any(supplied.values()) and not (score and score.failed):
        return f"failed {test} in {spoken_hours([hour for hour in supplied if supplied[hour]])} (supplied result)"
    if verdict is None and supplied:
        return f"passed {test} (supplied result)"
    if verdict is None:
        when = "day-ahead" if basis.hours == day.hours else f"in {spoken_hours(basis.hours)}"
        return f"no constraint that it relieves was tested {when}"
    where = f"on {verdict.test.need.constraint} in HE {hour_ending(verdict.test.need.hour)}"
    if score is None:
        return f"passed {test} {where} ({day.supplier(name)} is outside the relevant market)"
    return (
        f"{'failed' if score.failed else 'passed'} {test} {where} ({score.supplier} scores {shown_score(day, score)})"
    )


def shown_score(day: OperatingDay, score: SupplierScore) -> str:
    """Two decimals, or as many more as show on which side of the line it is."""
    clear = (
        digits for digits in range(2, 9) if score.failed or round(score.score, digits) > day.settings.failing_score
    )
    return f"{score.score:.{next(clear, 9)}f}"
