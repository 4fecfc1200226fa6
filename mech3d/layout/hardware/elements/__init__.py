"""Machine elements that the hardware of several types is made of.

On any `axis`: `fasteners`, ball `bearings`, end `caps`, `flats`, a hand `crank` and a `motor`.
Outlines: `involute` teeth, `bevel` gears, `belting`, a `maltese` cross, and `biarcs` for any smooth curve.
Planar: `pins` and `screw_pins`, `slots`, and `trains` of gears.
Spatial: `bosses`, `slides` and `rams`, what is `screwed` with stock screws, and the `threads` of a lead screw.
A coupling that cannot be built is `left_out`.
"""
