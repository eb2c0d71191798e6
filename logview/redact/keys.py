from logview.redact.names import MASK as MASK, Key as Key, keys_with as keys_with  # noqa: I001
