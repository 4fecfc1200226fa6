"""Pictures of a mechanism: films and stills, the interactive window, plots and the HTML report.

Import the module that you need. This file imports nothing, so the report and the plots never load VTK.
"""
