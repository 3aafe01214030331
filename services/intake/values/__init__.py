"""Numbers, times and keywords, as people and spreadsheets write them."""
