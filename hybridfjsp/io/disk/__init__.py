"""Bytes and text, to and from the disk."""
