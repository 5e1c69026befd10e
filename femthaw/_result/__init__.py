"""What a run produced, whichever method produced it."""
