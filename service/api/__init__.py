"""The HTTP side: an app factory, short views, and the web page."""
