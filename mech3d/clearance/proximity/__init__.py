"""The least distance between moving meshes, over continuous time. docs/clearance.md has the same in words.

    parabolas    a pose through a span of time, as the parabola through its start, middle and end
    timeline     the run, halved into spans until the parabolas are true to within ε
    trees        each mesh, halved into nested boxes down to its triangles
    bounds       a lower bound for two boxes or triangles through one span, by a parting plane
    invariants   a second lower bound, for the whole run, from what the relative motion never changes
    spans        the relative poses of the pairs of bodies in a search, span by span
    gaps         what is asked about each pair, what is known so far, and what lower bound is enough
    search       branch and bound over boxes and spans, which joins all these

A lower bound on a distance is called a floor. Floors hold for the parabolas; `gaps` takes off ε for the true motion.
"""
