"""GRIB: which field is which, where it lies in a file, and its values at our points."""
