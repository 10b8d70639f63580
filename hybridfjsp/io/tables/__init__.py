"""Shops and plans as tables: workbooks, CSV files and DataFrames."""
