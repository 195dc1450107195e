"""A relief tile of one height."""

import io

from PIL import Image


def terrarium(height_m):
    red, green = divmod(height_m + 32768, 256)
    picture = io.BytesIO()
    Image.new("RGB", (256, 256), (red, green, 0)).save(picture, "PNG")
    return picture.getvalue()
