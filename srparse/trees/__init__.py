"""Trees: reading, printing, heads and scoring."""
