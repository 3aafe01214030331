"""Looking back on operating days: who was capped, who escaped, what other rules would have done, and at what cost.

    period = Period(store, first, last, rule_set("package-a"))
    compare(period)      # compare.py: the rule sets side by side
    findings_in(period)  # findings.py: what the Market Monitor warns of, ranked by dollars
    trends_in(period)    # trends.py: capped hours by day, hour, owner and constraint
    what_if(period, name, change)  # what_if.py

Nothing here writes to a store. The tables are made in services.reports.
"""
