"""From bytes to lines, and from a stream to chunks that parse apart."""
