"""Our own contracts for import-linter. pyproject.toml applies them."""

import ast
import importlib.util
from pathlib import Path

from importlinter import Contract, ContractCheck, fields, output


class _ListsFaults(Contract):
    def check(self, graph, verbose):
        faults = sorted(self.faults(graph))
        return ContractCheck(kept=not faults, metadata={"faults": faults})

    def render_broken_contract(self, check):
        for fault in check.metadata["faults"]:
            output.print_error(fault, bold=False)


class ThroughInit(_ListsFaults):
    """From outside, only the names in a package's `__all__` are imported. Patterns cover new sub-packages too."""

    packages = fields.ListField(subfield=fields.StringField())

    def faults(self, graph):
        guarded = [package for pattern in self.packages for package in graph.find_matching_modules(pattern)]
        for package in filter(graph.find_children, guarded):
            listed = getattr(importlib.import_module(package), "__all__", [])
            inside = {package} | graph.find_descendants(package)
            importers = {each for module in inside for each in graph.find_modules_that_directly_import(module)}
            for importer in importers - inside:
                for line, name in _imports_of(importer):
                    if name.startswith(f"{package}.") and name.removeprefix(f"{package}.") not in listed:
                        yield f"{importer}, line {line}: imports {name}; use only what {package}.__all__ lists"


class NotThroughTop(_ListsFaults):
    """A package's own modules do not use its public names, which would let them reach any layer."""

    package = fields.StringField()

    def faults(self, graph):
        public = {f"{self.package}.{name}" for name in importlib.import_module(self.package).__all__}
        for importer in graph.find_descendants(self.package):
            for line, name in _imports_of(importer):
                if name == self.package or name in public:
                    yield f"{importer}, line {line}: imports {name}; import from the sub-package that defines it"


def _imports_of(module):
    """The line and the full dotted name of all that a module imports."""
    source = Path(importlib.util.find_spec(module).origin).read_text("utf-8")
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((node.lineno, f"{node.module}.{alias.name}") for alias in node.names)
