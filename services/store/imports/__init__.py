"""What an import would add, and storing it."""
