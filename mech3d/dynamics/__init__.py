"""Masses, and the effort that the drives must give."""
