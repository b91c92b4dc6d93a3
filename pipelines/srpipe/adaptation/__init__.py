"""The semi-supervised loop of `srpipe run`, the study, and their report. Start reading at loop.py."""

from typing import TYPE_CHECKING

import lazy_loader

from srpipe.adaptation.settings import TABLE_SOURCES, TAGGERS
from srpipe.adaptation.settings_file import load_settings

# These load Beam, so they are imported on first use.
if TYPE_CHECKING:
    from srpipe.adaptation.experiment import run_loop
    from srpipe.adaptation.inputs import find_inputs
else:
    __getattr__, _, _ = lazy_loader.attach(
        __name__, submod_attrs={"inputs": ["find_inputs"], "experiment": ["run_loop"]}
    )

__all__ = ["TABLE_SOURCES", "TAGGERS", "find_inputs", "load_settings", "run_loop"]
