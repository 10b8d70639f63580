"""The files and objects that hold sheets."""
