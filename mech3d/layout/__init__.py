"""Laying a mechanism out as parts that clear each other. Lengths are in the scene's units.

`assembling.assemble` runs the stages:

1. `user_parts` reads the user's own parts.
2. `sizes` settles the pins, plates and clearances.
3. `hardware` gives each joint and coupling the planar or the spatial form of its type.
4. `planar` stacks plates in layers, or `spatial` routes rods. They call the forms, and know no type of joint.
   Both seat the `slugs` of the counterweights.
5. `builder` collects the parts and the fits between them, with colours and materials from `materials`.

If the parts do not clear each other, stages 2 to 5 run again at a size from `thinning`. The user's parts come last.
If no size is clear, a `glance` or the check confirms it, and `screw_size` looks for stock hardware that would do.
For a scene that draws all its parts, `drawn` takes the place of stages 3 and 4. `springs` are no parts, and
get a note. So do the links that are `undrawn`, which no stage sees.

The stages share:

    stock           the dimensions of bought parts
    room            the thickest pin that the joints have room for
    primitives      shapes from the layout's own numbers
    upright         which way is up
    drive_request   the hand crank or motor that the scene asks for
"""

from mech3d.layout.assembling import assemble, is_hard_to_lay_out

__all__ = ["assemble", "is_hard_to_lay_out"]
