"""The neural parser's training loop: epochs, the choice of the best on dev, and checkpoints."""

import hashlib
import json
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import torch

from srbase import Advance, Arrays, InputError, Progress, StrPath, remove_partials_of
from srparse.evaluation import score_lines
from srparse.parsing import parse_gold
from srparse.teacher import files, hardware, int8
from srparse.teacher.batching import by_size, cut_tree
from srparse.teacher.network import Network
from srparse.teacher.parsing import NeuralDecoder
from srparse.teacher.settings import NeuralSettings
from srparse.text import train_tokenizer
from srparse.trees import Flat, load_language, rules_for

CHECKPOINT_SECONDS = 600.0
_WARM_UP = 0.04  # of the training
_MAX_GRADIENT = 1.0
_AVERAGED_PART = 0.25  # the end of the training
_STEPS_BETWEEN_SNAPSHOTS = 10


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
        training = _Training([piece for tree in trees for piece in cut_tree(tree)], dev, settings, checkpoint)
        training.run(threads, progress)
    tokenizer = train_tokenizer([tree.words for tree in trees], settings.seed)
    record = {"settings": asdict(settings), "trees": len(trees), **training.record()}
    files.save_model(output, training.network, tokenizer, rules, language, record)
    checkpoint.unlink(missing_ok=True)


@dataclass
class _Position:
    """How far the training has come."""

    epochs: list[dict[str, Any]] = field(default_factory=list)  # the loss and dev F1 of each finished one
    best_epoch: int = 0
    steps: int = 0  # of the epoch under way
    loss: float = 0.0  # summed over those steps
    snapshots: int = 0  # in the average


class _Training:
    def __init__(self, trees: Sequence[Flat], dev: Sequence[Flat], settings: NeuralSettings, checkpoint: Path) -> None:
        self._trees, self._dev, self._settings, self._checkpoint = trees, dev, settings, checkpoint
        self._inputs = hashlib.sha256(json.dumps([trees, dev, settings.changes()]).encode()).hexdigest()
        self._words = sum(len(tree.words) for tree in trees)
        self._device = hardware.best_device()
        self._precision = hardware.precision_for(settings.precision, self._device)
        torch.manual_seed(settings.seed)
        self.network = Network.untrained(trees, settings).to(self._device)
        if self._precision == "int8" and self.network.encoder.pretrained:
            int8.train_layers(self.network.encoder.pretrained)
        self._weights = {name: weight for name, weight in self.network.named_parameters() if weight.requires_grad}
        self._rates = settings.learning_rate, settings.encoder_learning_rate
        groups = [[w for name, w in self._weights.items() if ("pretrained" in name) == kind] for kind in (False, True)]
        self._optimiser = torch.optim.AdamW([{"params": group} for group in groups], betas=(0.9, 0.98), fused=True)
        self._best: Arrays = {}
        self._average: dict[str, torch.Tensor] = {}
        self._at = _Position()
        self._saved_at = time.monotonic()

    def run(self, threads: int, progress: Progress) -> None:
        remove_partials_of(self._checkpoint)
        if self._checkpoint.exists() and self._restore():
            progress.say(f"Going on after {len(self._at.epochs)} epoch(s) and {self._at.steps:,} step(s)")
        done, total = self._at.epochs, self._settings.epochs
        with progress.task("Training the network", total * len(self._trees), len(done) * len(self._trees)) as advance:
            for epoch in range(len(done) + 1, total + 1):
                started = time.perf_counter()
                self._learn(epoch, advance)
                seconds = time.perf_counter() - started
                loss, f1 = self._at.loss / self._words, self._dev_f1(threads)
                if f1 is None or all(f1 >= earlier["dev_f1"] for earlier in done):
                    self._best, self._at.best_epoch = files.as_arrays("best", self._weights), epoch
                done.append({"loss": loss, "dev_f1": f1})
                self._at.steps, self._at.loss = 0, 0.0
                self._save()
                on_dev = "" if f1 is None else f", dev F1 {f1:.2f}"
                progress.say(f"Epoch {epoch}: {seconds:.1f} s, loss {loss:.3f} a word{on_dev}")
        if not self._average_is_better(threads, progress):
            self.network.load_state_dict(files.as_tensors("best", self._best), strict=False)

    def record(self) -> dict[str, Any]:
        return {"epochs": self._at.epochs, "best_epoch": self._at.best_epoch}

    def _dev_f1(self, threads: int) -> float | None:
        if not self._dev:
            return None
        lines = parse_gold(NeuralDecoder(self.network), self._dev, threads)
        return score_lines(self._dev, lines, load_language(self._settings.language)).f1

    def _average_is_better(self, threads: int, progress: Progress) -> bool:
        """Leaves the averaged weights in the network."""
        if not (self._average and self._dev):
            return False
        self.network.load_state_dict(self._average, strict=False)
        f1 = self._dev_f1(threads)
        progress.say(f"The average of {self._at.snapshots} snapshots: dev F1 {f1:.2f}")
        return all(f1 > epoch["dev_f1"] for epoch in self._at.epochs)

    def _learn(self, epoch: int, advance: Advance) -> None:
        chance = np.random.default_rng([self._settings.seed, epoch])
        sizes = [self.network.length_of(tree.words) + chance.random() for tree in self._trees]
        batches = by_size(sizes, self._settings.batch_words)
        self.network.train()
        for step, number in enumerate(chance.permutation(len(batches)).tolist()):
            # A seed for each step lets a checkpoint go on to the very same model.
            seed = int(chance.integers(1 << 62))
            if step >= self._at.steps:
                torch.manual_seed(seed)
                elapsed = (epoch - 1 + (step + 0.5) / len(batches)) / self._settings.epochs
                self._step([self._trees[index] for index in batches[number]], elapsed)
                if time.monotonic() - self._saved_at >= CHECKPOINT_SECONDS:
                    self._save()
            advance(len(batches[number]))

    def _step(self, batch: Sequence[Flat], elapsed: float) -> None:
        """`elapsed` is the part of the whole training that is done."""
        for group, rate in zip(self._optimiser.param_groups, self._rates, strict=True):
            group["lr"] = rate * min(elapsed / _WARM_UP, (1 - elapsed) / (1 - _WARM_UP))
        with hardware.computing_in(self._precision, self._device):
            loss = self.network.loss(batch)
        self._optimiser.zero_grad()
        (loss / self._settings.batch_words).backward()  # type: ignore[no-untyped-call]
        torch.nn.utils.clip_grad_norm_(self._weights.values(), _MAX_GRADIENT)
        self._optimiser.step()
        self._at.loss += loss.item()
        self._at.steps += 1
        if self._settings.average and elapsed > 1 - _AVERAGED_PART and self._at.steps % _STEPS_BETWEEN_SNAPSHOTS == 0:
            self._add_to_average()

    def _add_to_average(self) -> None:
        self._at.snapshots += 1
        for name, weight in self._weights.items():
            if name not in self._average:
                self._average[name] = torch.zeros_like(weight)
            self._average[name].lerp_(weight.detach(), 1 / self._at.snapshots)

    def _save(self) -> None:
        arrays = {**self._best, **files.as_arrays("now", self._weights), **files.as_arrays("average", self._average)}
        for name, weight in self._weights.items():
            arrays |= files.as_arrays(f"adam.{name}", self._optimiser.state.get(weight, {}))
        files.write(self._checkpoint, {"inputs": self._inputs, "position": asdict(self._at)}, arrays)
        self._saved_at = time.monotonic()

    def _restore(self) -> bool:
        """False if the checkpoint is of other trees or settings."""
        with files.reading(self._checkpoint) as (meta, arrays):
            if meta["inputs"] != self._inputs:
                return False
            self.network.load_state_dict(files.as_tensors("now", arrays), strict=False)
            for name, weight in self._weights.items():
                self._optimiser.state[weight] = self._on_device(f"adam.{name}", arrays)
            self._average = self._on_device("average", arrays)
            self._best = {name: array for name, array in arrays.items() if name.startswith("best.")}
            self._at = _Position(**meta["position"])
        return True

    def _on_device(self, prefix: str, arrays: Arrays) -> dict[str, torch.Tensor]:
        return {name: tensor.to(self._device) for name, tensor in files.as_tensors(prefix, arrays).items()}
