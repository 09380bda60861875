"""One protocol per file, over a bus. A chip's figures and abilities are data."""
