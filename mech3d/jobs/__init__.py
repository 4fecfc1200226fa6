"""Whole jobs: the public calls, which join the other packages up."""
