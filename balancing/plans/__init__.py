"""Plans without any search: building, checking, judging and describing them."""
