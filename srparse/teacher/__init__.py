"""The large neural parser. Its modules import torch, so call `require_extra` before using what needs them."""

from typing import TYPE_CHECKING

import lazy_loader

from srparse.teacher.extra import require_extra
from srparse.teacher.settings import PRESETS, STRONG, NeuralSettings

# These load torch, so they are imported on first use.
if TYPE_CHECKING:
    from srparse.teacher.files import load_model
    from srparse.teacher.training import train_neural
else:
    __getattr__, _, _ = lazy_loader.attach(
        __name__, submod_attrs={"files": ["load_model"], "training": ["train_neural"]}
    )

__all__ = ["PRESETS", "STRONG", "NeuralSettings", "load_model", "require_extra", "train_neural"]
