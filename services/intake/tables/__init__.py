"""Each table's columns, and turning a grid of text into its records."""
