"""The command line and the windows. Private to the application."""
