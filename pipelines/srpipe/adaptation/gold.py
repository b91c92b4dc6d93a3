"""The gold trees that a run's models learn from and are chosen on."""

from dataclasses import dataclass
from functools import cached_property

from srparse.settings import Settings
from srparse.trees import Flat, HeadRules, Language, load_language, rules_for
from srpipe.corpus import Conventions
from srpipe.execution import digest


@dataclass(frozen=True)
class Gold:
    train: list[Flat]
    dev: list[Flat]
    language: Language
    rules: HeadRules

    @classmethod
    def of(cls, train: list[Flat], dev: list[Flat], settings: Settings) -> "Gold":
        language = load_language(settings.language)
        return cls(train, dev, language, rules_for(settings.heads, train, language))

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
