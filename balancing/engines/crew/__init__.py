"""The search for a crew, in which each station gets an operator with times of their own. See docs/crew-search.md."""
