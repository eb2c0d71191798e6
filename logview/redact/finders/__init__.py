"""Each way in which text shows a secret, as the edits that mask it."""
