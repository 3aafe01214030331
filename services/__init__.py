"""What Offerdesk does, without a window. Private to the application."""
