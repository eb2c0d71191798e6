from logview.query.times import read_moment

__all__ = ["read_moment"]
