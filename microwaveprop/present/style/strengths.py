"""The colours of an opening's strength, which pictures and the page share."""

STRENGTH_COLOURS = {"slight": "#8fd3a8", "good": "#f2b134", "exceptional": "#e4572e"}
