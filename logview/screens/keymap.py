"""Which keys each command has, once the config file has had its say."""

import re
from collections.abc import Mapping, Sequence
from typing import Protocol

from textual.binding import Binding, BindingsMap
from textual.keys import Keys

from logview.config import Config
from logview.widgets.bar import key_label


class Named(Protocol):
    """A command, without what it does."""

    @property
    def id(self) -> str: ...
    @property
    def keys(self) -> str: ...
    @property
    def title(self) -> str: ...


class Keymap:
    """A key that the config file gives to one command leaves any other."""

    def __init__(self, groups: Mapping[str, Sequence[Named]], config: Config) -> None:
        self.groups = groups
        usual = {command.id: _names(command.keys) for group in groups.values() for command in group}
        given = _given(config, list(usual))
        taken = {key for own in given.values() for key in own}
        self.keys = {
            name: [k for k in own if k not in taken] for name, own in usual.items()
        } | given

    def labels(self, command: str) -> list[str]:
        return [key_label(key) for key in self.keys[command]]

    def how_to(self, command: str) -> str:
        """What to press. The palette has a command that has no key."""
        return next(iter(self.labels(command)), "Ctrl+P")


def _names(keys: str) -> list[str]:
    """The keys as Textual names them, such as slash for /."""
    return list(BindingsMap([Binding(keys, "")]).key_to_bindings) if keys else []


def _given(config: Config, commands: list[str]) -> dict[str, list[str]]:
    known = {key.value for key in Keys} | {"space", "comma"}
    owners: dict[str, str] = {}
    for name, keys in config.keys.items():
        setting = f"keys.{name}"
        if name not in commands:
            raise config.mistake(setting, f"no such command; there are {', '.join(commands)}")
        for key in map(str.strip, keys.split(",")):
            if not (key in known or re.fullmatch(r"(?:(?:ctrl|alt|shift)\+)*\S", key)):
                raise config.mistake(setting, f"'{key}' is not a key, such as f or ctrl+f")
        for key in _names(keys):
            if owners.setdefault(key, name) != name:
                raise config.mistake(setting, f"that key is also given to {owners[key]}")
    return {name: _names(keys) for name, keys in config.keys.items()}
