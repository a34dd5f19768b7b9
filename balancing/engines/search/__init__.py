"""The `search` method. docs/search.md describes how its pieces work together."""
