"""The gold trees that a run's models learn from and are chosen on."""

from dataclasses import dataclass
from functools import cached_property

from srparse.trees import Flat, HeadRules, Language, load_rules, rules_for
from srpipe.adaptation.inputs import Inputs
from srpipe.adaptation.settings import LoopSettings
from srpipe.corpus import Conventions
from srpipe.execution import digest


@dataclass(frozen=True)
class Gold:
    train: list[Flat]
    dev: list[Flat]
    language: Language
    rules: HeadRules

    @classmethod
    def of(cls, inputs: Inputs, settings: LoopSettings, most_trees: int | None = None) -> "Gold":
        train, heads = inputs.trees["train"][:most_trees], settings.parser_settings().heads
        if inputs.init and not train:
            rules = load_rules(heads) if "heads" in settings.parser else inputs.init.model.rules
        else:
            rules = rules_for(heads, train, inputs.language)
        return cls(train, inputs.trees["dev"], inputs.language, rules)

    @property
    def conventions(self) -> Conventions:
        return Conventions.of(self.rules, self.language)

    # These stand for the trees among a step's inputs.
    @cached_property
    def train_key(self) -> str:
        return digest(self.train)

    @cached_property
    def dev_key(self) -> str:
        return digest(self.dev)
