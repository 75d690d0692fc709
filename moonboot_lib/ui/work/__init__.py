"""Running the library for a page: cached, timed and with progress."""
