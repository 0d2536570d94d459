"""What a user does with the page, and what is seen of it."""

import io
import re
from contextlib import contextmanager

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from harness import served


@contextmanager
def visit(page, database, *words):
    """Until the building is there and the examples are offered. Gives the address and the id of the process."""
    with served(database.server.environment(database.name), *words) as (address, pid):
        page.goto(address)
        wait_until_loaded(page)
        yield address, pid


def wait_until_loaded(page):
    expect(page.locator("#progress")).to_have_text(re.compile(r"^[\d,]+ elements?$"))


def start(page, sql):
    page.fill("#sql", sql)
    page.press("#sql", "Control+Enter")


def run(page, sql):
    with page.expect_response("**/query"):
        start(page, sql)
    expect(page.locator("#status")).to_contain_text(" in ")


def pixels(page):
    """Of the building, once it rests, as rows of red, green and blue."""
    expect(page.locator("#view")).to_have_attribute("data-settled", "true")
    return np.asarray(Image.open(io.BytesIO(page.locator("#view").screenshot())).convert("RGB")).astype(int)


def share_of(page, hue):
    """Of the pixels, those that clearly have a hue."""
    red, green, blue = np.moveaxis(pixels(page), 2, 0)
    masks = {
        "orange": (red > green + 30) & (green > blue + 45),
        "yellow": (green > 0.8 * red) & (red > green) & (green > blue + 80),
        "red": (red > green + 100) & (abs(green - blue) < 25),
        "green": (green > red + 50) & (green > blue + 50),
    }
    return masks[hue].mean()


def click_middle(page):
    pixels(page)
    page.click("#view")


def saved(page, action):
    with page.expect_download() as download:
        action()
    return download.value.path()
