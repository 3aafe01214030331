"""The parts that screens are made of. console/screens/__init__.py shows how they fit together."""
