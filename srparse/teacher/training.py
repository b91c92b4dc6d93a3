"""The neural parser's training loop: epochs, the choice of the best on dev, and checkpoints."""

import hashlib
import json
import time
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import torch

from srbase import Advance, Arrays, InputError, Progress, StrPath
from srparse.evaluation import score_lines
from srparse.parsing import parse_gold
from srparse.teacher import files, hardware
from srparse.teacher.batching import by_size, cut_tree
from srparse.teacher.network import Network
from srparse.teacher.parsing import NeuralDecoder
from srparse.teacher.settings import NeuralSettings
from srparse.text import train_tokenizer
from srparse.trees import Flat, load_language, rules_for

_WARM_UP = 0.04  # of the training
_MAX_GRADIENT = 1.0


def train_neural(
    trees: Sequence[Flat],
    dev: Sequence[Flat],
    settings: NeuralSettings,
    output: StrPath,
    threads: int,
    progress: Progress,
) -> None:
    """Train, and write the epoch with the best F1 on `dev`. A checkpoint stays beside the output until then."""
    if not (trees := [tree for tree in trees if tree.words]):
        raise InputError("there are no trees to train on")
    language, checkpoint = load_language(settings.language), Path(f"{output}.checkpoint")
    rules = rules_for(settings.heads, trees, language)
    with hardware.using_threads(threads), torch.random.fork_rng([]):
        training = _Training([piece for tree in trees for piece in cut_tree(tree)], dev, settings)
        training.run(threads, progress, checkpoint)
    tokenizer = train_tokenizer([tree.words for tree in trees], settings.seed)
    record = {"settings": asdict(settings), "trees": len(trees), **training.record}
    files.save_model(output, training.network, tokenizer, rules, language, record)
    checkpoint.unlink(missing_ok=True)


class _Training:
    def __init__(self, trees: Sequence[Flat], dev: Sequence[Flat], settings: NeuralSettings) -> None:
        self._trees, self._dev, self._settings = trees, dev, settings
        self._inputs = hashlib.sha256(json.dumps([trees, dev, asdict(settings)]).encode()).hexdigest()
        self._words = sum(len(tree.words) for tree in trees)
        self._device = hardware.best_device()
        torch.manual_seed(settings.seed)
        self.network = Network.untrained(trees, settings).to(self._device)
        self._weights = {name: weight for name, weight in self.network.named_parameters() if weight.requires_grad}
        self._rates = settings.learning_rate, settings.encoder_learning_rate
        groups = [[w for name, w in self._weights.items() if ("pretrained" in name) == kind] for kind in (False, True)]
        self._optimiser = torch.optim.AdamW([{"params": group} for group in groups], betas=(0.9, 0.98), fused=True)
        self._best: Arrays = {}
        self.record: dict[str, Any] = {"epochs": [], "best_epoch": 0}

    def run(self, threads: int, progress: Progress, checkpoint: Path) -> None:
        done, total = self.record["epochs"], self._settings.epochs
        if checkpoint.exists() and self._restore(checkpoint):
            progress.say(f"Going on after epoch {len(done)}")
        with progress.task("Training the network", total * len(self._trees), len(done) * len(self._trees)) as advance:
            for epoch in range(len(done) + 1, total + 1):
                started = time.perf_counter()
                loss = self._learn(epoch, advance)
                seconds = time.perf_counter() - started
                f1 = None
                if self._dev:
                    lines = parse_gold(NeuralDecoder(self.network), self._dev, threads)
                    f1 = score_lines(self._dev, lines, load_language(self._settings.language)).f1
                if f1 is None or all(f1 >= earlier["dev_f1"] for earlier in done):
                    self._best, self.record["best_epoch"] = files.as_arrays("best", self._weights), epoch
                done.append({"loss": loss, "dev_f1": f1})
                self._save(checkpoint)
                on_dev = "" if f1 is None else f", dev F1 {f1:.2f}"
                progress.say(f"Epoch {epoch}: {seconds:.1f} s, loss {loss:.3f} a word{on_dev}")
        self.network.load_state_dict(files.as_tensors("best", self._best), strict=False)

    def _learn(self, epoch: int, advance: Advance) -> float:
        chance = np.random.default_rng([self._settings.seed, epoch])
        torch.manual_seed(int(chance.integers(1 << 62)))
        sizes = [self.network.encoder.length_of(tree.words) + chance.random() for tree in self._trees]
        batches = by_size(sizes, self._settings.batch_words)
        precision = hardware.precision_for(self._settings.precision, self._device)
        self.network.train()
        total = 0.0
        for step, number in enumerate(chance.permutation(len(batches)).tolist()):
            elapsed = (epoch - 1 + (step + 0.5) / len(batches)) / self._settings.epochs
            for group, rate in zip(self._optimiser.param_groups, self._rates, strict=True):
                group["lr"] = rate * min(elapsed / _WARM_UP, (1 - elapsed) / (1 - _WARM_UP))
            with hardware.computing_in(precision, self._device):
                loss = self.network.loss([self._trees[index] for index in batches[number]])
            self._optimiser.zero_grad()
            (loss / self._settings.batch_words).backward()  # type: ignore[no-untyped-call]
            torch.nn.utils.clip_grad_norm_(self._weights.values(), _MAX_GRADIENT)
            self._optimiser.step()
            total += loss.item()
            advance(len(batches[number]))
        return total / self._words

    def _save(self, path: Path) -> None:
        arrays = {**self._best, **files.as_arrays("now", self._weights)}
        for name, weight in self._weights.items():
            arrays |= files.as_arrays(f"adam.{name}", self._optimiser.state.get(weight, {}))
        files.write(path, {"inputs": self._inputs, **self.record}, arrays)

    def _restore(self, path: Path) -> bool:
        """False if the checkpoint is of other trees or settings."""
        with files.reading(path) as (meta, arrays):
            if meta["inputs"] != self._inputs:
                return False
            self.network.load_state_dict(files.as_tensors("now", arrays), strict=False)
            for name, weight in self._weights.items():
                state = files.as_tensors(f"adam.{name}", arrays)
                self._optimiser.state[weight] = {key: value.to(self._device) for key, value in state.items()}
            self._best = {name: array for name, array in arrays.items() if name.startswith("best.")}
            self.record["epochs"] += meta["epochs"]
            self.record["best_epoch"] = meta["best_epoch"]
        return True
