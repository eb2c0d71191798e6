from types import SimpleNamespace

import pytest
from support import reader

from logview.store.ring.file_blocks import FileBlocks


@pytest.mark.parametrize(("length", "size"), [(60, 8192), (270, 12_288), (3000, 16_384)])
def test_long_lines_get_blocks_of_up_to_twice_the_size(length, size):
    data = (b"2024-03-15T12:00:00Z INFO ".ljust(length - 1, b"x") + b"\n") * 40
    archive = SimpleNamespace(size=len(data), read=lambda start, end: data[start:end])
    assert FileBlocks(archive, reader(), 8192, 0).block_bytes == size
