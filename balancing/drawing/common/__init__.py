"""What all drawings share: the canvas, text that fits, colours, and the words round a picture."""
