"""From text to times, numbers and parties."""
