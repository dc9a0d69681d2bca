"""Programs that builders run beside the game: check, test and import."""
