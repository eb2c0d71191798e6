from logview.redact.finders.urls import upstream_edits as upstream_edits
