"""What runners cannot do. Beam's Dask runner says nothing of it, and would lose or mix up rows.

It computes only a pipeline's last branch, drops what a step yields at the end of a bundle, and has neither
counters nor second outputs.
"""

from collections.abc import Iterator
from typing import Any

from srbase import InputError
from srpipe.execution import beam, storage


def _runs_on(pipeline: Any, runner: str) -> bool:
    return any(each.__name__ == runner for each in type(pipeline.runner).__mro__)


def is_dask(pipeline: Any) -> bool:
    return _runs_on(pipeline, "DaskRunner")


def upstream(collection: Any) -> Iterator[Any]:
    """The steps that a PCollection comes from, each once."""
    seen, waiting = set(), [collection]
    while waiting:
        step = waiting.pop().producer
        if step and step not in seen:
            seen.add(step)
            waiting += [*step.inputs, *(side.pvalue for side in step.side_inputs)]
            yield step


def forbid_lost_branches(pipeline: Any) -> None:
    """Have Dask's runner refuse a pipeline of which it would run only a part. That is known only once it is whole."""
    runner = pipeline.runner
    if not is_dask(pipeline) or "run_pipeline" in vars(runner):
        return
    run_pipeline = runner.run_pipeline

    def run_if_one_branch(whole: Any, options: Any) -> Any:
        whole.visit(steps := _Steps())
        last = steps.found[-1]
        computed = {last, *(step for output in last.outputs.values() for step in upstream(output))}
        if lost := [step for step in steps.found if step not in computed]:
            raise InputError(
                f"Beam's Dask runner computes only a pipeline's last branch, and would skip {lost[-1].full_label!r}; "
                "join the branches' ends with beam.Flatten(), or use another runner"
            )
        return run_pipeline(whole, options)

    runner.run_pipeline = run_if_one_branch


class _Steps(beam.pipeline.PipelineVisitor):  # type: ignore[misc]
    def __init__(self) -> None:
        self.found: list[Any] = []

    def visit_transform(self, step: Any) -> None:
        self.found.append(step)


def require_whole_input(rows: Any, transform: str) -> None:
    if not rows.is_bounded or not isinstance(rows.windowing.windowfn, beam.window.GlobalWindows):
        raise InputError(f"{transform} needs all its rows at once: a bounded PCollection in the global window")


def require_reachable(pipeline: Any, path: str) -> None:
    storage.check_scheme(path)
    if _runs_on(pipeline, "DataflowRunner") and not storage.is_remote(path):
        raise InputError(f"{path}: Dataflow's workers do not share this machine's disk; give a URL")
