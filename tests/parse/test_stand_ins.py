import random
import string

import pytest
from misleading import SEEDS
from support import event

from logview.parse.formats.general.header import header_of
from logview.parse.formats.general.shapes import shape, with_prose
from logview.parse.formats.general.stand_ins import with_stand_ins

STARTS = ["2024-03-15 12:34:56 ", "[2024-03-15T12:34:56Z]", "12:34:56|", ""]
COLUMNS = [
    *("[{}]", "[{}] ", "[{}]: ", "[{}] - ", "|{}|", "| {} |", "\t{}\t", "[user={}] ", "user={} "),
    *("[{}@example.com] ", "[{}@12] ", "[Handler|{}] ", "[a [{}] b] ", "app[{}]: ", "a.b.[{}] "),
    *("{} ", "{}: ", "level={} ", "|{}@A.java:12|", "[{}] [12:34:56] ", "com.a.B - "),
    *("INFO ", "[WARN] ", "E ", "error ", "| info |", "1710506096 ", "Mar 15 12:34:56 "),
]
TELLING_WORDS = [
    *("Finalizer", "worker", "myhandler", "pid12", "config", "debug1", "LOG_INFO", "15mar2024"),
    *("status", "failed", "DELETE", "userId", "IOError", "localhost", "12345", "123__4", "Billing"),
]
ALPHABETS = [string.ascii_letters + string.digits, string.ascii_lowercase, "aX1_"]


def name(rng):
    letters = rng.choices(rng.choice(ALPHABETS), k=rng.randint(4, 12))
    return rng.choice(TELLING_WORDS) if rng.random() < 0.2 else "".join(letters)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_stand_in_leaves_a_header_as_it_was(seed):
    rng = random.Random(seed)
    for _ in range(2000):
        columns = (each.format(name(rng)) for each in rng.choices(COLUMNS, k=rng.randint(1, 5)))
        own = with_prose(shape(f"{rng.choice(STARTS)}{''.join(columns)}Disk is full"))
        assert header_of(with_stand_ins(own)) == header_of(own), own


@pytest.mark.parametrize("column", ["[{}]", "| {} |", "[user={}]", "[{}@example.com]"])
@pytest.mark.parametrize("alphabet", ALPHABETS[:2])
def test_headers_that_differ_in_a_name_or_an_id_have_few_shapes(column, alphabet):
    rng = random.Random(0)
    names = ("".join(rng.choices(alphabet, k=10)) for _ in range(2000))
    lines = (f"2024-03-15 12:34:56 {column.format(each)} INFO ready" for each in names)
    assert len({with_stand_ins(shape(line)) for line in lines}) < 100


def test_each_line_keeps_its_own_name():
    for service in ("billing", "gateway"):
        assert event(f"2024-03-15 12:34:56 | INFO | {service} | ready").service == service
