"""Users' names, where Home Assistant renders Markdown."""

import re
import string

_PUNCTUATION = re.compile(f"[{re.escape(string.punctuation)}]")


def escape_markdown(text: str) -> str:
    """Escape all punctuation, as even a dot or a colon can start a link."""
    return _PUNCTUATION.sub(r"\\\g<0>", " ".join(text.split()))
