"""How each kind of format takes many lines at once, by what it declares for the parser."""
