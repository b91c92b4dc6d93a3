"""The modules that the first release's pickles name, and where their contents are now."""

from srbase import forward_old_module


def forward_old_modules() -> None:
    forward_old_module("lexdeps._base.errors", {"InputError": "lexdeps"})
    forward_old_module("lexdeps._bins", {"Bin": "lexdeps"})
    forward_old_module("lexdeps._tables", {"load": "lexdeps"})
