"""The chips again, edge by edge, behind the same pin and SPI interfaces.

The models share no code with the drivers, so that each checks the other.
"""
