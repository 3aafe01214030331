"""The Offers screen."""
