"""What the lessons need beside the workbench: a module for each, with its exercises and its widget.

It is copied with the notebooks and uses only the workbench's public names, so that a copy of the
course still runs after an upgrade.
"""
