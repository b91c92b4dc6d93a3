"""The modules that the first release's pickles name, and where their contents are now."""

from srbase import forward_old_module

_PUBLIC, _TREES = "srparse", "srparse.trees"
_OLD_MODULES = {
    "srparse._adapters.nltk_parser": {"NltkParser": "srparse.parsing"},
    "srparse._adapters.spacy_component": {"Component": "srparse.adapters.spacy_component"},
    "srparse._parsing.parser": {"load": _PUBLIC},
    "srparse._parsing.result": {"Parse": _PUBLIC},
    "srparse._trees.heads": {"default_rules": _TREES, "rules_from_text": _TREES},
    "srparse._trees.language": {"Language": _TREES},
    "srparse._trees.scoring": {"Comparison": _PUBLIC, "Scores": _PUBLIC},
    "srparse._trees.tree": {"Dependency": _PUBLIC, "Phrase": _PUBLIC, "Tree": _PUBLIC},
}


def forward_old_modules() -> None:
    for old, homes in _OLD_MODULES.items():
        forward_old_module(old, homes)
