"""Messages as templates, and templates grouped into the patterns that a person would see."""

from collections import defaultdict
from collections.abc import Iterable

from logview.event import Event
from logview.parse.patterns import lazy

ANY = "<*>"
_MOST_WORDS = 24
_VARIANTS = 4  # different words in one place, before the place counts as a variable
_PATH_VARIANTS = 20  # a site has many routes
_REQUEST = lazy(r"([A-Z]{3,7}) (/[^?\s]*)\S*( HTTP/\S+)?$")
_VARIABLE = lazy(r"""(?<![^\s=(\[,/"'])[^\s=()\[\],/"'\d]*+\d[^\s=()\[\],/"']*+""")


def template(event: Event) -> str:
    """The message's first words, with whatever holds a digit made a variable."""
    text = event.metric.name if event.metric else event.message[:400].partition("\n")[0]
    return " ".join(_VARIABLE.sub(ANY, _spaced(text)).split()[:_MOST_WORDS])


def _spaced(text: str) -> str:
    """A request without its query, and with each part of its path as a word."""
    request = _REQUEST.match(text)
    return f"{request[1]} {request[2].replace('/', ' /').strip()}" if request else text


def fits(shape: str, pattern: str) -> bool:
    words, wanted = shape.split(), _spaced(pattern).split()
    return len(words) == len(wanted) and all(
        want in (word, ANY) for word, want in zip(words, wanted, strict=True)
    )


def group(templates: Iterable[str]) -> dict[str, list[str]]:
    """Patterns, each with all the templates that fit it."""
    by_length: defaultdict[int, list[tuple[str, ...]]] = defaultdict(list)
    for shape in templates:
        words = tuple(shape.split())
        by_length[len(words)].append(words)
    patterns: dict[str, list[str]] = {}
    for length, shapes in by_length.items():
        for pattern, members in _members(_generalize(set(shapes), length), shapes).items():
            patterns[" ".join(pattern)] = [" ".join(member) for member in members]
    return patterns


def _blank(words: tuple[str, ...], places: Iterable[int]) -> tuple[str, ...]:
    blanked = list(words)
    for place in places:
        blanked[place] = ANY
    return tuple(blanked)


def _generalize(shapes: set[tuple[str, ...]], length: int) -> set[tuple[str, ...]]:
    """Merge shapes that differ in one word only, while half their words, and the first, remain."""
    for place in range(length - 1, 0, -1):
        alike: defaultdict[tuple[str, ...], list[tuple[str, ...]]] = defaultdict(list)
        for words in shapes:
            alike[_blank(words, [place])].append(words)
        for merged, variants in alike.items():
            needed = _PATH_VARIANTS if variants[0][place].startswith("/") else _VARIANTS
            if len(variants) >= needed and 2 * merged.count(ANY) <= length:
                shapes.difference_update(variants)
                shapes.add(merged)
    return shapes


def _members(
    patterns: set[tuple[str, ...]], shapes: list[tuple[str, ...]]
) -> dict[tuple[str, ...], list[tuple[str, ...]]]:
    """By the rule of `fits`, so that a pattern's count is what its filter finds."""
    layouts = {tuple(i for i, word in enumerate(pattern) if word == ANY) for pattern in patterns}

    def covering(words: tuple[str, ...]) -> set[tuple[str, ...]]:
        return {_blank(words, places) for places in layouts} & patterns

    widest = {pattern for pattern in patterns if covering(pattern) == {pattern}}
    members: defaultdict[tuple[str, ...], list[tuple[str, ...]]] = defaultdict(list)
    for words in shapes:
        for pattern in covering(words) & widest:
            members[pattern].append(words)
    return members


def as_written(pattern: str) -> str:
    """A request's path, which is grouped part by part, in one piece again."""
    method, *parts = pattern.split(" ")
    if not (method.isupper() and parts and parts[0].startswith("/")):
        return pattern
    if not all(part.startswith("/") or part == ANY for part in parts):
        return pattern
    return f"{method} {''.join('/' + part.removeprefix('/') for part in parts)}"
