from logview.redact.in_text import Masker as Masker
