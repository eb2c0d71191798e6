import gc
import os
from typing import NoReturn


def main() -> int:
    gc.disable()  # imports make nothing to collect, and looking costs a tenth of their time
    from logview import cli

    gc.freeze()
    gc.set_threshold(50_000)  # a chunk makes many objects, and no cycles
    gc.enable()
    return cli.main()


def run() -> NoReturn:
    """`main`, in a process that ends with it. Freeing each object first would take 10 ms."""
    os._exit(main())


if __name__ == "__main__":
    run()
