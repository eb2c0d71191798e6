"""No shortcut to a line's format passes over one that would take it."""

import pytest
from misleading import WRAPPERS, misleading_log
from support import reader

from logview.parse import pcre
from logview.parse.formats.registry import FORMATS


@pytest.mark.parametrize("format", [each for each in FORMATS if each.cue], ids=lambda f: f.name)
def test_every_built_in_cue_can_be_run_down_a_column(format):
    assert pcre.compiled(pcre.of_cue(format.cue) or pcre.INVALID).is_valid


@pytest.mark.parametrize("wrapper", ["bare", "vhost", "syslog", "foreman"])
def test_a_format_takes_only_lines_with_its_cue_and_signs(wrapper):
    context = reader().context
    for line in filter(None, misleading_log(wrapper, WRAPPERS[wrapper])):
        fitting = (each for each in FORMATS if each.starts is None or line[0] in each.starts)
        for format in (each for each in fitting if each.parse(line, context) is not None):
            assert format in context.candidates.of(line), (format.name, line)
            assert any(sign in line for sign in format.signs or [""]), (format.name, line)
