"""Apache Beam pipelines over corpora. The public surface is the `srpipe` command."""
