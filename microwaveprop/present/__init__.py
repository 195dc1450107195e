"""Files and pictures made from stored results.

Matplotlib, xarray, GDAL and openpyxl are slow to load, so a module that chooses between formats
imports only the writer in use.
"""
