"""A formula that is compiled once, as far as that pays, for many questions."""
