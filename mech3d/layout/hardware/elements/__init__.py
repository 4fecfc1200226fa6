"""Machine elements that the hardware of several types is made of.

Planar: `pins`, `slots` and `involute` teeth. Spatial: `bosses`, `slides`, and couplings that are left `toothless`.
"""
