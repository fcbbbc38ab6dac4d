"""Files as people send them, to typed rows in canonical units.

containers -> `Grid` (text cells) -> heading -> `Sheet` -> layouts -> `View` (cells by column name) -> convert ->
pandera -> `Batch`. `files` runs these steps.
"""
