"""The air: moisture, refractivity, ducts and inversions.

Profiles run upward along axis 0, and are padded with NaN at the top.
"""
