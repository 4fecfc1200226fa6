"""Design planar and spatial linkages."""

__version__ = "0.1.0"
