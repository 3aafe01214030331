"""Looking back on operating days: who was capped, who escaped, what other rules would have done, and at what cost.

    period = Period(store.history(), first, last, rule_set("package-a"))
    tallies_in(period)     # totals.py: the rule sets side by side; compare.py adds each resource that they differ on
    findings_in(period)    # findings.py: what the Market Monitor warns of, ranked by dollars
    statistics_in(period)  # trends.py: shares and hours capped, the constraints' tests, and markups
    what_if(period, name, change)  # what_if.py

spread.py goes through a range of days, and summaries.py keeps what it can of each. Nothing here stores a fact.
The tables are made in services.reports.
"""
