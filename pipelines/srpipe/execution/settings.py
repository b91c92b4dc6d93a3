"""Where tasks run."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RunnerSettings:
    name: str  # "local", "dask", or the name of another Beam runner
    workers: int
    address: str | None = None  # of a Dask scheduler
    storage: str | None = None  # that every worker can reach, if they cannot reach the output folder
    beam_options: tuple[str, ...] = ()
