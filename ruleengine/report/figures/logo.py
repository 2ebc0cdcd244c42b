"""Sets a logo in a picture of our own, so that every writer takes it as it takes a drawing."""

import base64

from ruleengine.jobs.logo import Logo
from ruleengine.report.document import Picture
from ruleengine.report.figures.canvas import Canvas

_WIDTH, _HEIGHT = 280, 110


def logo_picture(logo: Logo) -> Picture:
    scale = min(_WIDTH / logo.width, _HEIGHT / logo.height)
    canvas = Canvas(max(1, round(logo.width * scale)), max(1, round(logo.height * scale)))
    address = f"data:{logo.media_type};base64,{base64.b64encode(logo.data).decode()}"
    canvas.add("image", href=address, width=canvas.width, height=canvas.height)
    return canvas.picture("")
