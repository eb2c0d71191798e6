from logview.redact.decoding import apply as apply
