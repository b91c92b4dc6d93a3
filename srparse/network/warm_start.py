"""Starts a network from a trained one, whose tags, labels and words may be others."""

import copy
import warnings
from collections.abc import Sequence

import numpy as np
import torch
from torch import nn

from srparse import _core
from srparse.network.decoder import NetworkDecoder
from srparse.network.export import torch_network_of
from srparse.network.repertoire import Repertoire
from srparse.network.settings import Shape
from srparse.network.torch_network import TorchNetwork
from srparse.network.vocabulary import Keys, unknown_rows
from srparse.parsing import Model
from srparse.text import lines_of
from srparse.transitions import Action
from srparse.trees import Flat, ud_tags

# Of running words. Text in the model's own language has far fewer that it does not know.
_MOST_UNKNOWN = 0.4


class WarmStart:
    """A trained network for another to go on from."""

    def __init__(self, model: Model, name: str) -> None:
        assert isinstance(model.decoder, NetworkDecoder)
        self.network, self._model, self._name = model.decoder, model, name
        self._keys: Keys = self.network.weights["keys"]

    def warn_of_another_language(self, language: str, trees: Sequence[Flat]) -> None:
        own = self._model.training.get("settings", {}).get("language", language)
        word_rows = _core.Vocabulary(self._keys).rows(lines_of(trees))[:: _core.TRAITS]
        if own != language:
            warnings.warn(f"{self._name} was trained with the language {own}, not {language}", stacklevel=2)
        elif (unknown := np.mean(word_rows < _core.TRAITS)) > _MOST_UNKNOWN:
            message = f"{self._name} does not know {unknown:.0%} of the words; is it for another language?"
            warnings.warn(message, stacklevel=2)

    def with_new_keys(self, keys: Keys) -> Keys:
        return np.concatenate([self._keys, keys[~np.isin(keys, self._keys)]])

    def with_keys_for_other_trees(self, keys: Keys, most: int) -> Keys:
        """Of another notation, the model knows little. So its rarest keys make room for the commonest new ones."""
        ranked = np.concatenate([keys[: most // 2], self._keys, keys[most // 2 :]])
        return ranked[np.sort(np.unique(ranked, return_index=True)[1])][:most]

    @torch.no_grad()
    def carried_over(self, repertoire: Repertoire, keys: Keys, shape: Shape) -> TorchNetwork:
        """It keeps what it knows of the keys, tags and actions that are still wanted. It may gain layers."""
        known = self.network.repertoire
        old, new = torch_network_of(self.network), TorchNetwork(shape, repertoire, keys=0)
        added = list(new.layers)[len(old.layers) :]
        for layer in added:
            _silence(layer)
        new.layers, new.roles = nn.ModuleList([*old.layers, *added]), old.roles
        new.head_roles = new.head_roles and (old.head_roles or new.head_roles)
        # A new trait starts as what it was so far: unknown.
        old_row = {key: row for row, key in enumerate(self._keys.tolist(), _core.TRAITS)}
        rows = map(old_row.get, keys.tolist(), unknown_rows(keys).tolist())
        new.embeddings = old.embeddings[[*range(_core.TRAITS), *rows]]

        for number, tag in enumerate(repertoire.tags):
            if (was := known.tag_numbers.get(ud_tags.nearest_among(known.tag_numbers, tag))) is not None:
                new.tag_embeddings[number] = old.tag_embeddings[was]
                new.tagger.weight[number], new.tagger.bias[number] = old.tagger.weight[was], old.tagger.bias[was]

        shared = _core.SHARED_STATE_ROWS
        new.state_rows[:shared] = old.state_rows[:shared]
        old_rows, new_rows = (each.state_rows[shared:].view(-1, 2, shape.hidden) for each in (old, new))
        for number, action in enumerate(repertoire.actions):
            alike = _actions_like(action, known)
            new_rows[number] = old_rows[alike].mean(0)
            new.chooser.weight[number] = old.chooser.weight[alike].mean(0)
            new.chooser.bias[number] = old.chooser.bias[alike].mean(0)
        return new


def averaged(before: TorchNetwork, after: TorchNetwork, new_share: float) -> TorchNetwork:
    """A network part of the way between the two. It forgets less than `after` does (Wortsman et al. 2022)."""
    between, new = copy.deepcopy(before), after.state_dict()
    between.load_state_dict({name: old.lerp(new[name], new_share) for name, old in before.state_dict().items()})
    return between


def _silence(lstm: nn.Module) -> None:
    """Makes it add nothing to a word's vector until it has learnt, by giving its cells only zeros to hold."""
    for weights in lstm.parameters():
        _input_gate, _forget_gate, candidate, _output_gate = weights.chunk(4)
        candidate.zero_()


def _actions_like(action: Action, old: Repertoire) -> list[int]:
    """The same action, whichever side its head is on; else the commonest few of its kind; else the commonest."""
    of_its_kind = [
        number
        for number, each in enumerate(old.actions)
        if (each.op == action.op or (each.binary and action.binary))
        and (each.temporary, bool(each.chain)) == (action.temporary, bool(action.chain))
    ]
    same = [number for number in of_its_kind if old.actions[number].chain == action.chain]
    exact = [number for number in same if old.actions[number] == action]
    return exact or same or of_its_kind[:4] or [0]
