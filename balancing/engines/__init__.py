"""The engines, each of which turns a `Problem` into plans and bounds, and what they share."""
