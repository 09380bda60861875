"""YAML in, frozen dataclasses out."""
