"""The printed review. `offscreen` imports no Qt until it knows that Qt will start; `pdf` needs a Qt application."""
