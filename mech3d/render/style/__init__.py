"""How every picture looks and reads.

`theme` has the colours, `lighting` the lights and the parts' finish, `wording` the text for numbers and verdicts, and
`lettering` the fonts that set it. Import the one that you need: `lettering` loads matplotlib.
"""
