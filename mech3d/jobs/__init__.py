"""Whole jobs: the public calls, which join the other packages up.

`arguments` checks the types of a call's arguments. `models` takes what was given as far along the flow as the job
needs: to a Scene, synthesized if need be, then to a Motion, then to an Assembly. The jobs start from there:

- `measure`: quantities, figures, forces and drive effort
- `studies`: sweeps and tolerance studies, with their tables and plots
- `check`: everything that can be verified, as the plain data of `report`; `loads` adds the forces and the strength,
  and `pin_sizing` finds a pin that is strong enough
- `present`: files, films, plots and the window
- `build`: most of those at once, through a `build_log`, into a `folder` that is replaced as a whole
"""
