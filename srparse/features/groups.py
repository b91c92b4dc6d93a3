"""Sorts a parser's templates into the groups whose summed weights the core caches."""

from collections import deque
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from srparse.features.atoms import Program
from srparse.features.scopes import Scope
from srparse.features.templates import Template

NO_PARENT = -1


class Group(NamedTuple):
    scope: Scope
    templates: list[Template]
    parent: int  # the place of an earlier group, whose sum includes this one's


class _Waiting(NamedTuple):
    scope: Scope
    parent: int


def group_templates(templates: Sequence[Template], scopes: Sequence[Scope]) -> list[Group]:
    """Each template goes to the first and innermost scope that fixes its value. Groups without a parent come first."""
    needs = {template: _fields_needed(template) for template in templates}
    catch_all = Scope(tuple(sorted(set().union(*needs.values()))))
    outermost = [*scopes, catch_all]
    candidates = [scope for top in outermost for scope in top.innermost_first()]
    members: dict[Scope, list[Template]] = {scope: [] for scope in candidates}
    for template in templates:
        home = next(scope for scope in candidates if scope.fixes(needs[template]))
        members[home].append(template)
    return _useful_groups(outermost, members)


def _fields_needed(template: Template) -> set[str]:
    program = Program(for_tagger=False)
    for atom in template:
        program.read_terms(atom)
    return program.needs


def _useful_groups(outermost: Sequence[Scope], members: Mapping[Scope, list[Template]]) -> list[Group]:
    """A scope is worth a cached sum if it has templates of its own, or adds up several others."""
    groups: list[Group] = []
    waiting = deque(_Waiting(scope, NO_PARENT) for scope in outermost)
    while waiting:
        scope, parent = waiting.popleft()
        used = [child for child in scope.children if any(members[inner] for inner in child.innermost_first())]
        if members[scope] or len(used) > 1:
            waiting.extend(_Waiting(child, parent=len(groups)) for child in used)
            groups.append(Group(scope, members[scope], parent))
        elif used:
            # Its only child takes its place, in the queue too.
            waiting.appendleft(_Waiting(used[0], parent))
    return groups
