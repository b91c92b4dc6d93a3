"""Plumbing that all three packages share. It lives here because the other two import this one."""
