"""The TPS Schedule Switch screen."""
