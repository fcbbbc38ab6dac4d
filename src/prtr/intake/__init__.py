"""Files as people send them, to typed rows in canonical units.

containers -> `Sheet` (text cells) -> layouts -> `View` (cells by column name) -> convert -> pandera -> `Batch`
"""
