from mech3d.cli import main

main()
