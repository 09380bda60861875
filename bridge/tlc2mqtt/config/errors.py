"""Collecting every mistake of a file, so that one run reports them all."""

from pathlib import Path

_MOST_ERRORS = 200


class ConfigError(Exception):
    """Its text is one `file:line: path: cause. Cure.` for each mistake."""


class Errors:
    def __init__(self, file: Path) -> None:
        self.file = file
        self._found: dict[str, tuple[bool, int]] = {}

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, line: int, path: str, message: str, file: Path | None = None) -> None:
        file = file or self.file
        self._found[": ".join(filter(None, (f"{file}:{line}", path, message)))] = (file != self.file, line)
        if len(self._found) == _MOST_ERRORS:
            raise ConfigError(f"{self.error()}\n{self.file}: Stopped after {_MOST_ERRORS} errors. Mend these first.")

    def error(self) -> ConfigError:
        return ConfigError("\n".join(sorted(self._found, key=self._found.__getitem__)))


class UnreadableError(Exception):
    """A mistake after which the rest of a file cannot be understood."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line
