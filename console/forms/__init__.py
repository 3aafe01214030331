"""The dialogs in which an operator does something that goes on record."""
