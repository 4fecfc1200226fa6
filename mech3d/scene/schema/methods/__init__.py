"""The keys of each design method."""
