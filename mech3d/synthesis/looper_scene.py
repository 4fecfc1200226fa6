"""The looper as TOML: its planar model, the spatial mechanism, and the parts that sew."""

_PARAMETERS = """
[parameters]
a = $a    # crank
b = $b    # coupler, A to B
c = $c    # rocker
d = $d    # distance between the pivots
psi = $psi    # and its direction
k = $k    # coupler, A to C
omega = $omega    # from AB to AC
"""
_SKETCH = """
[points]
B = ["-d * sin(psi)", "d * cos(psi)"]    # to the left of the line of the pivots
"""
_LINKS = """crank   = { O1 = [0, 0], A = ["a", 0] }
rocker  = { O2 = [0, 0], B = ["c", 0] }
coupler = { A = [0, 0], B = ["b", 0], C = ["k * cos(omega)", "k * sin(omega)"] }
"""
_DRIVE = "\n[drives.crank]\nrpm = 60\n"

PLANAR = f"""{_PARAMETERS}{_SKETCH}
[links]
ground = {{ O1 = [0, 0], O2 = ["d * cos(psi)", "d * sin(psi)"] }}
{_LINKS}{_DRIVE}"""

SPATIAL = f"""trace = ["E"]
{_PARAMETERS}f = $f    # the looper's short arm
t = $t    # and its long one
y3 = $y3    # the looper's axis, along x
z3 = $z3

[points]
B = [$xB, $yB, 0]
C = [$xC, $yC, 0]

[links]
ground  = {{ O1 = [0, 0, 0], O2 = ["d * cos(psi)", "d * sin(psi)", 0], D = [0, "y3", "z3"] }}
{_LINKS}looper  = {{ D = [0, 0, 0], C = [0, 0, "-f"], E = [0, 0, "t"] }}

[joints]
A = {{ type = "spherical" }}
B = {{ type = "spherical" }}
C = {{ type = "spherical" }}
D = {{ type = "cylindrical", axis = [1, 0, 0] }}
{_DRIVE}"""

_NEEDLE = """[parts.needle{number}]
at = ["xn", "y3 {offset} * t", "z3 + t"]
cylinder = [[0, 0, "0.225 * t"], [0, 0, "-0.075 * t"], [0, 0, "-0.175 * t"]]
diameter = "0.022 * t"
tip = 0
colour = "#4a525b"

"""
_OFFSETS = ("- 0.3", "- 0.1", "+ 0.1", "+ 0.3")
_NEEDLES = "".join(_NEEDLE.format(number=number, offset=offset) for number, offset in enumerate(_OFFSETS, 1))

SEWING = f"""
# The blade is one piece with the looper. It curves round the axis, and its point is E.
[parts.blade]
link = "looper"
mode = "join"
cylinder = [
    [0, "0.32 * t", "0.76 * t"],
    [0, "0.37 * t", "0.87 * t"],
    [0, "0.35 * t", "0.925 * t"],
    [0, "0.29 * t", "0.957 * t"],
    [0, "0.15 * t", "0.989 * t"],
    [0, 0, "t"],
]
diameter = "0.048 * t"
tip = "0.008 * t"
mount = [0, "0.32 * t", "0.76 * t"]

{_NEEDLES}[parts.needle-bar]
box = ["0.1 * t", "0.85 * t", "0.1 * t"]
at = ["xn", "y3", "z3 + 1.275 * t"]
mount = ["xn", "y3 + 0.375 * t", "z3 + 1.275 * t"]
colour = "#77808a"

[film]
up = "z"
"""
