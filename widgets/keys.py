"""A widget's or dialog's own keys, which outrank those of the screen around it."""

from textual.binding import Binding, BindingType
from textual.widget import Widget


def keys(*pairs: tuple[str, str]) -> list[BindingType]:
    return [Binding(key, action, priority=True) for key, action in pairs]


def is_own_key(widget: Widget, key: str) -> bool:
    bindings = (each for kind in type(widget).__mro__ for each in vars(kind).get("BINDINGS", ()))
    return any(isinstance(b, Binding) and b.priority and key in b.key.split(",") for b in bindings)
