from logview.redact.finders.values import string_edits as string_edits
