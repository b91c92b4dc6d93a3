"""Apache Beam, imported without its warnings about cloud libraries that we do not use."""

import logging

logging.disable(logging.WARNING)
try:
    import apache_beam as beam
    from apache_beam.io.filesystem import BeamIOError, CompressionTypes
    from apache_beam.io.filesystems import FileSystems
    from apache_beam.options.pipeline_options import PipelineOptions
    from apache_beam.runners.portability.fn_api_runner import FnApiRunner
finally:
    logging.disable(logging.NOTSET)

__all__ = ["BeamIOError", "CompressionTypes", "FileSystems", "FnApiRunner", "PipelineOptions", "beam"]
