"""Six-bar function generators, for `links = 6`: Watt's second chain and Stephenson's third.

1. `chain` has the dimensions, poses and limits of a crank and two dyads.
2. `for_laws` and `for_functions` say, for each task, how a few variables give such a six-bar, and what its error is.
3. `family` searches all the families of a task.
4. `scene` states a six-bar as a scene.
5. `choice` takes the best that keeps its limits and can be built, and sets the four-bar beside it.
"""
