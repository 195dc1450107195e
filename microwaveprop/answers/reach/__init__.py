"""Where a station can reach: the forecast path model on a fan of radials."""
