"""Sums of rows of a table, with a gradient that is quicker on a CPU than that of torch's `embedding_bag`."""

from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional


def sums_of_rows(table: Tensor, rows: Tensor) -> Tensor:
    """[sum, width], from `rows` as [sum, part]."""
    if table.is_cuda:
        return functional.embedding_bag(rows, table, mode="sum")
    sums: Tensor = _SumsOfRows.apply(table, rows)  # type: ignore[no-untyped-call]
    return sums


class _SumsOfRows(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, table: Tensor, rows: Tensor) -> Tensor:
        context.rows, context.table_size = rows.numpy(), len(table)
        return functional.embedding_bag(rows, table.detach(), mode="sum")

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor, None]:
        """A row's gradient is itself a sum of rows: of the gradients of the sums that it is in."""
        # NumPy sorts small integers in linear time.
        rows = context.rows.ravel().astype(np.min_scalar_type(context.table_size))
        sums_by_row = torch.from_numpy(rows.argsort(kind="stable") // context.rows.shape[1])
        uses = np.bincount(rows, minlength=context.table_size)
        starts = torch.from_numpy(uses.cumsum() - uses)
        return functional.embedding_bag(sums_by_row, gradients[0].contiguous(), starts, mode="sum"), None
