"""The semi-supervised loop of `srpipe run`."""
