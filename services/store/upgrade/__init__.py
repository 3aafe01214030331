"""What an upgrade changes for the rows that are stored already."""
