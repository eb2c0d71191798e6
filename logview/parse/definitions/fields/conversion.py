"""The types that a definition may declare for a field."""

import math
import re

from logview.event import Event
from logview.parse import jsontext
from logview.parse.fields import coerce
from logview.parse.fields.coerce import INTEGER
from logview.parse.fields.lifts import ALWAYS
from logview.parse.fields.setters import note, quoted, warn
from logview.parse.format import Context

# Each type as .fmt files, Logstash, Elasticsearch and lnav spell it.
TYPES = {
    **dict.fromkeys(("int", "integer", "long"), "int"),
    **dict.fromkeys(("float", "double"), "float"),
    **dict.fromkeys(("bool", "boolean"), "bool"),
    **dict.fromkeys(("", "str", "string", "text"), ""),
    **{name: name for name in ("number", "json", "quoted", "hex")},
}
# For each type that can warn, what a text must hold for it to do so.
WARNING_CUES = {"int": r"\D|\d{101}", "float": ALWAYS, "hex": ALWAYS}
_HEX = re.compile(r"(?:0[xX])?[0-9A-Fa-f]{1,64}")


def convert(event: Event, key: str, type: str, context: Context) -> None:
    text = event.attrs[key]
    if not isinstance(text, str):
        return
    if type == "int" or (type == "number" and INTEGER.fullmatch(text)):
        coerce.coerce_integer(event, key, context)
    elif type == "hex" and _HEX.fullmatch(text):
        event.attrs[key] = int(text, 16)
        note(context, key, "read as hexadecimal")
    elif type in ("float", "number"):
        number = coerce.to_number(text)
        if number is not None and math.isfinite(number):
            event.attrs[key] = number
            note(context, key, "coerced to a float")
        elif type == "float" and text not in ("NaN", "+Inf", "-Inf"):
            warning = f"float coercion failed: {key} = {quoted(text)}"
            warn(event, context, warning, field=key, expected="a number")
    elif type == "bool" and text.lower() in coerce.DECLARED_BOOLEANS:
        event.attrs[key] = coerce.DECLARED_BOOLEANS[text.lower()]
        note(context, key, "coerced to a boolean")
    elif type == "quoted" and len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        event.attrs[key] = text[1:-1]
    elif type == "json" and isinstance(record := jsontext.load(text), dict) and record:
        del event.attrs[key]
        event.attrs.update(jsontext.flatten(record, 3, f"{key}."))
