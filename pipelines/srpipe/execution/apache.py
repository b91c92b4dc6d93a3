"""Apache Beam, imported without its warnings about cloud libraries that we do not use."""

import logging

from srpipe.execution.quiet import without_logs

with without_logs(up_to=logging.WARNING):
    import apache_beam as beam
    from apache_beam.io.filesystem import CompressionTypes, FileSystem
    from apache_beam.io.filesystems import FileSystems
    from apache_beam.options.pipeline_options import PipelineOptions
    from apache_beam.runners.portability.fn_api_runner import FnApiRunner

__all__ = ["CompressionTypes", "FileSystem", "FileSystems", "FnApiRunner", "PipelineOptions", "beam"]
