"""A runner and a task that Beam must be able to import by name."""

import os
import time
from dataclasses import dataclass
from pathlib import Path

from apache_beam.runners.portability import job_server, local_job_service, portable_runner

from srpipe.execution import Task

# The workers run inside the job service. Beam's LOOPBACK workers would listen on every address.
PORTABLE_OPTIONS = ("--environment_type=beam:env:embedded_python:v1", "--job_server_timeout=5")


class JobService(job_server.JobServer):
    """Beam's own job service, which listens on loopback."""

    def start(self):
        self.servicer, self.stopped = local_job_service.LocalJobServicer(), False
        return job_server.ExternalJobServer(f"localhost:{self.servicer.start_grpc_server()}").start()

    def stop(self):
        self.servicer.stop(timeout=0)
        self.stopped = True


services = []


class LikeFlinkRunner(portable_runner.PortableRunner):
    """Starts its job server as the Flink, Spark and Prism runners do: with a handler of Ctrl-C that stops it."""

    def default_job_server(self, options):
        services.append(JobService())
        return job_server.StopOnExitJobServer(services[-1])


@dataclass(frozen=True)
class Wait(Task):
    """Says that it has started, and lasts until there is a file named `go`."""

    stage = "wait"
    number: int

    def inputs(self):
        return self.number

    def run(self):
        Path(self.work, f"started-{self.number}").touch()
        deadline = time.monotonic() + 60
        while not os.path.exists(f"{self.work}/go") and time.monotonic() < deadline:
            time.sleep(0.01)
        return {}
