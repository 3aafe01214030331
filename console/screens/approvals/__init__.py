"""The Approvals screen."""
