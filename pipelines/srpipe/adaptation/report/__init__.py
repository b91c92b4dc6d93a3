"""The HTML report of a run, built from its ledger alone."""

from srpipe.adaptation.report.page import write_report

__all__ = ["write_report"]
