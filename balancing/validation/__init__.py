"""What is wrong with a problem, told before any engine sees it."""
