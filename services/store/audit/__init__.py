"""The hash-chained trail that covers every write."""
