"""The Handover screen."""
