"""Publishing again whatever has changed since it was published (R14)."""

from datetime import date
from functools import lru_cache, partial
from typing import NamedTuple

from models.hours import MINUTE, Instant, day_of
from models.rule_sets import RuleSet, rule_set
from models.runs import Run, Slot
from models.version import VERSION
from services.jobs.attempts import Attempts, lock_of
from services.jobs.followed_days import is_fed, results_at
from services.jobs.ledger import Standing
from services.jobs.publisher import Publisher
from services.jobs.results import Results
from services.jobs.timetable import CATCH_UP_DAYS, DAY, HOURLY, OUTLOOK, REFRESH, Subject, Turn, days_in_reach, turns_of
from services.jobs.turns import SINCE, is_owed

_CHECKED = "jobs.checked"
"""The store's note of a day and an entry: the days up to that one have been refreshed with the facts up to there."""
_ENTRIES_READ_AGAIN = 50
_LOOK_AHEAD_SECONDS = 15 * MINUTE


class _Look(NamedTuple):
    day: date
    rules: RuleSet
    at: Instant
    last_entry: int


class _Changed(NamedTuple):
    subjects: list[Subject]
    results: Results


class Refresh:
    def __init__(self, publisher: Publisher, attempts: Attempts) -> None:
        self._publisher, self._store, self._attempts = publisher, publisher.store, attempts
        self._ahead: _Look | None = None
        self._digests_at = lru_cache(maxsize=CATCH_UP_DAYS + 1)(self._work_out_digests)

    def check(self, now: Instant) -> None:
        """Today and tomorrow; an earlier day as it ends, and when late data bears on it."""
        runs, today = self._store.runs, day_of(now)
        yesterday = (today - DAY).isoformat()
        start = [yesterday, self._store.last_entry()]
        checked_day, checked_entry = runs.recall(_CHECKED) or runs.remember(_CHECKED, start, replace=False)
        news = self._store.entries(after=checked_entry)
        first = min([date.fromisoformat(checked_day) + DAY, today, *(e.bears_from for e in news if e.bears_from)])
        done = {day: self._check(day, now) for day in days_in_reach(now) if day >= first}
        if all(done[day] for day in done if day < today) and (first < today or len(news) > _ENTRIES_READ_AGAIN):
            runs.remember(_CHECKED, [yesterday, news[-1].id if news else checked_entry])

    def _check(self, day: date, now: Instant) -> bool:
        lock, claims = lock_of(REFRESH.name, day), self._attempts.claims()
        first_hour = next(turn for turn in turns_of(day) if turn.slot.job == HOURLY.name)
        if lock not in claims:
            if now < first_hour.slot.due and not self._may_have_changed(day, now):
                return True
            try:
                # A day whose offers were all voided is fed no longer, but what was published of it must be put right.
                watched = is_fed(self._store, day) or self._publisher.ledger.standing(day)
                if not watched or not self._changed(day, now):
                    return True
            except Exception:  # it comes again under the claim, where it is recorded
                pass
        return self._attempts.run(lock, partial(self.publish, day, now))

    def _may_have_changed(self, day: date, now: Instant) -> bool:
        """Until its first hour is due a day has only its selection, which time alone does not change.

        Looking is dear, since today must be carried into it. So today's own facts, and the clearing engine's choices
        as their time comes, are looked at only now and then.
        """
        last, look = self._ahead, _Look(day, self._store.rules(), at=now, last_entry=self._store.last_entry())
        if last and last.day == day and last.rules == look.rules and turns_of(day)[0].slot.due <= last.at <= now:
            news = [entry for entry in self._store.entries(after=last.last_entry) if entry.bears_from]
            its_own = any(entry.last_day is None or entry.last_day >= day for entry in news)
            a_while = now // _LOOK_AHEAD_SECONDS > last.at // _LOOK_AHEAD_SECONDS
            if not its_own and not (a_while and (news or look.rules.engine_chooses)):
                return False
        self._ahead = look
        return True

    def publish(self, day: date, now: Instant, manual: bool = False, history: bool = False) -> Run | None:
        """Hold the day's lock. With `history`, hours that were never owed are published too."""
        started = self._store.clock()
        if not (found := self._changed(day, now, history)):
            return None
        slot = Slot(job=REFRESH.name, day=day, due=now, sequence=len(self._publisher.ledger.slots(day)) + 1)
        parts = [found.results.part(subject) for subject in found.subjects]
        return self._publisher.publish(slot, parts, found.results, started, manual=manual)

    def _changed(self, day: date, now: Instant, history: bool = False) -> _Changed | None:
        store, claims = self._store, self._attempts.claims()  # first: a turn leaves these as it enters the ledger
        standing = self._publisher.ledger.standing(day)
        rules, since = store.rules().name, store.runs.recall(SINCE, now)
        watched: list[Turn] = []
        for turn in turns_of(day):
            held, current = standing.get(turn.subject), now < turn.current_until
            published_early = held and held.run.as_of > now  # by a clock that was fast
            if (turn.slot.due > now and not published_early) or turn.slot in claims:
                continue
            if turn.subject == OUTLOOK:  # it stays as it was projected, unless that was done before its time
                wanted = current and held is not None and self._was_overtaken(held.run)
            elif held:
                # A change of rule set does not reach back into hours that were dispatched under the old one.
                wanted = current or held.run.rules["name"] == rules
            else:
                wanted = history or ((current or since <= turn.slot.due) and is_owed(store, turn, now))
            if wanted:
                watched.append(turn)
        if not watched:
            return None
        results = self._publisher.days.results(day, self._publisher.present(day, now))

        def differs(turn: Turn) -> bool:
            if turn.subject == OUTLOOK:
                return True  # even if it is the same, or it would stay overtaken and take in much later facts
            part, held = results.part(turn.subject, reasons=False), standing.get(turn.subject)
            if part.digest == held.digest if held else not (part.lines or part.scores):
                return False
            if now < turn.current_until or (history and not held):
                return True
            return not self._is_the_upgrades_doing(turn, held, part.digest, rules)

        subjects = list(dict.fromkeys(turn.subject for turn in watched if differs(turn)))
        return _Changed(subjects, results) if subjects else None

    def _was_overtaken(self, run: Run) -> bool:
        """Whether a fact has been stored since, at an earlier time than the run is as of."""
        news = self._store.entries(after=run.last_entry, until=run.as_of)
        return any(entry.bears_on(run.day) for entry in news)

    def _is_the_upgrades_doing(self, turn: Turn, held: Standing | None, digest: str, rules: str) -> bool:
        """Whether an ended hour differs only by corrected rules. Facts stored since the upgrade still refresh it."""
        if held and held.release == VERSION:
            return False
        upgrade = next(iter(self._store.entries(action="migrate", newest=1)), None)
        if upgrade is None or (held is None and upgrade.recorded_at < turn.current_until):
            return held is not None
        return digest == self._digests_at(turn.slot.day, rules, upgrade.recorded_at, upgrade.id)[turn.subject]

    def _work_out_digests(self, day: date, rules: str, as_of: Instant, last_entry: int) -> dict[Subject, str]:
        results = results_at(self._store, self._store.evaluate(day, rule_set(rules), as_of, last_entry), last_entry)
        subjects = {turn.subject for turn in turns_of(day)} - {OUTLOOK}
        return {subject: results.part(subject, reasons=False).digest for subject in subjects}
