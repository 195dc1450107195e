"""Tropospheric propagation forecasts for the amateur microwave bands."""

__version__ = "0.1.0"
