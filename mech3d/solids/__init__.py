"""Parts as solids: their shapes, the Assembly that moves them, and the reading of the user's own."""
