"""The page to mark on: what it shows, and the server behind it."""
