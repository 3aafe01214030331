"""The Elections screen."""
