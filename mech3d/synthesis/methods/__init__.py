"""The published design methods, a folder each. docs/methods/ describes them for the user.

As a rule, `scene` states the mechanism, `published` gives its dimensions as the source does, and `refinement` finds
better ones with the optimiser. `__init__` is the `Method`, which chooses between them and measures a result.
`two_slider` is the shortest to read first.
"""
