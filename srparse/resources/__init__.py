"""Built-in files, and the files that a user names."""
